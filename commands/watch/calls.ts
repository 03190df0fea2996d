/** Calls to a watcher, from anywhere but rxgrep. */
import { statSync } from "node:fs";
import { connect } from "node:net";
import { builtPath } from "../../ds-lib/built-files.js";
import { systemCode } from "../../ds-lib/errors.js";
import type { Invocation } from "../rxgrep/own-invocation.js";
import { Frame, FrameReader } from "./wire/frames.js";
import { type Call, directoryIdOf, type WatcherStatus } from "./wire/messages.js";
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

/** For tests and benchmarks: a search without the pause that starting a client makes. No status if it was declined. */
export function callSearch(
  socketPath: string,
  directory: string,
  command: Pick<Invocation, "name" | "args" | "env">,
): Promise<{ status: number | undefined; stdout: string }> {
  const invocation = { ...command, terminal: false, stdinHasText: false };
  const directoryId = directoryIdOf(statSync(directory));
  const call: Call = { call: "search", build: builtPath(""), directory, directoryId, invocation };
  const socket = withShortPath(socketPath, (path) => connect(path));
  const output: Buffer[] = [];
  socket.write(`${JSON.stringify(call)}\n`);
  return new Promise((resolve, reject) => {
    const reader = new FrameReader((kind, piece) => {
      if (kind === Frame.output) output.push(piece);
      if (kind === Frame.end) resolve({ status: piece[0], stdout: Buffer.concat(output).toString() });
    });
    socket.on("data", (chunk: Buffer) => reader.read(chunk)).on("error", reject);
  });
}
