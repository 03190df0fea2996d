/** Asking a watcher for its status, or to stop. */
import { connect } from "node:net";
import { systemCode } from "../../ds-lib/errors.js";
import { Frame, FrameReader } from "./wire/frames.js";
import type { Call, WatcherStatus } from "./wire/messages.js";
import { identityOf, removeSocket, withShortPath } from "./wire/sockets.js";

const TIMEOUT_MS = 3000;

/** "hung" if a watcher listens but does not answer; undefined if none listens, and then its socket is removed. */
export function callWatcher(socketPath: string, call: "status" | "stop"): Promise<WatcherStatus | "hung" | undefined> {
  const identity = identityOf(socketPath);
  if (identity === undefined) return Promise.resolve(undefined);
  const socket = withShortPath(socketPath, (path) => connect(path));
  const pieces: Buffer[] = [];
  return new Promise<WatcherStatus | "hung" | undefined>((resolve) => {
    const reader = new FrameReader((kind, piece, isLast) => {
      if (kind !== Frame.report) return;
      pieces.push(piece);
      if (isLast) resolve(JSON.parse(Buffer.concat(pieces).toString()));
    });
    socket.on("data", (chunk: Buffer) => reader.read(chunk)).on("close", () => resolve(undefined));
    socket.on("error", (error) => {
      if (systemCode(error) === "ECONNREFUSED") removeSocket(socketPath, identity);
      if (systemCode(error) === "EAGAIN") resolve("hung");
    });
    socket.setTimeout(TIMEOUT_MS, () => resolve("hung")).write(`${JSON.stringify({ call } satisfies Call)}\n`);
  }).finally(() => socket.destroy());
}
