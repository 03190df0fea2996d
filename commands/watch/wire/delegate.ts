/** The client's side of a search. It runs before anything else is loaded, and each millisecond of it shows. */
import { statSync } from "node:fs";
import { systemCode } from "../../../ds-lib/errors.js";
import { STDERR, STDOUT, writeAll } from "../../cli/descriptors.js";
import { connect } from "./connection.js";
import { Frame, FrameReader } from "./frames.js";
import { directoryIdOf, type SearchCall } from "./messages.js";
import { Printed } from "./printed.js";
import { identityOf, removeSocket } from "./sockets.js";

/** A watcher that works on the search sends something several times as often. */
const PATIENCE_MS = 800;

/** Has the watcher search, and exits. If it does not see that through, `fallBack` is called with what was printed. */
export function delegate(
  socketPath: string,
  build: string,
  invocation: object,
  fallBack: (printed: Printed) => void,
): void {
  const directoryId = directoryIdOf(statSync("."));
  const call: SearchCall = { call: "search", build, directory: process.cwd(), directoryId, invocation };
  const identity = identityOf(socketPath);
  const hangUp = connect(socketPath, Buffer.from(`${JSON.stringify(call)}\n`), {
    onData(chunk) {
      heard = true;
      reader.read(chunk);
    },
    onEnd(refused) {
      if (refused) removeSocket(socketPath, identity);
      giveUp();
    },
  });
  const printed = new Printed();
  let heard = false;
  let ended = false;
  const giveUp = (): void => {
    if (ended) return;
    ended = true;
    clearInterval(timer);
    hangUp();
    fallBack(printed);
  };
  // If this process was the one that stalled, the watcher's frames are waiting to be read.
  const listen = (): void => {
    if (!heard) giveUp();
    heard = false;
  };
  const timer = setInterval(() => setImmediate(listen), PATIENCE_MS);
  const reader = new FrameReader((kind, piece) => {
    if (kind === Frame.end) piece.length === 0 ? giveUp() : process.exit(piece[0]);
    else if (kind === Frame.output || kind === Frame.message) {
      printed.add(kind === Frame.output, piece);
      print(kind === Frame.output ? STDOUT : STDERR, piece);
    }
  });
}

function print(descriptor: number, bytes: Buffer): void {
  try {
    writeAll(descriptor, bytes);
  } catch (error) {
    // The reader has seen enough, as in `| head`.
    if (["EPIPE", "ECONNRESET"].includes(systemCode(error) ?? "")) process.exit(0);
    if (descriptor === STDERR) return;
    print(STDERR, Buffer.from(`rxgrep: ${(error as Error).message}\n`));
    process.exit(2);
  }
}
