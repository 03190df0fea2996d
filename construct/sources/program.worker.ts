/** A worker thread: runs a program for `streamProgram`, and passes on its output no faster than it is taken. */
import { spawn } from "node:child_process";
import { read } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { workerData } from "node:worker_threads";
import { systemCode } from "../../ds-lib/errors.js";
import { CHUNK_BYTES, RETRY_MS } from "./byte-input.js";
import { CLOSED, type ProgramEnd, type ProgramJob, SENT, STARTED, TAKEN } from "./program-input.js";

const MAX_CHUNKS_AHEAD = 64;
const MAX_STDERR = 4096;

const { command, descriptor, head, port, counts }: ProgramJob = workerData;
const isClosed = (): boolean => Atomics.load(counts, TAKEN) === CLOSED;

function send(message: Uint8Array | ProgramEnd): void {
  port.postMessage(message);
  const sent = Atomics.add(counts, SENT, 1) + 1;
  Atomics.notify(counts, SENT);
  for (let taken = 0; sent - taken > MAX_CHUNKS_AHEAD; taken = Atomics.load(counts, TAKEN)) {
    Atomics.wait(counts, TAKEN, taken);
  }
}

async function* packedBytes(first: Uint8Array): AsyncGenerator<Uint8Array> {
  yield first;
  while (!isClosed()) {
    try {
      const { buffer, bytesRead } = await promisify(read)(
        descriptor,
        Buffer.allocUnsafe(CHUNK_BYTES),
        0,
        CHUNK_BYTES,
        null,
      );
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") throw error;
      await sleep(RETRY_MS);
    }
  }
}

async function run(): Promise<ProgramEnd> {
  let stderr = "";
  try {
    const child = spawn(command[0], command.slice(1), { stdio: [head ? "pipe" : descriptor, "pipe", "pipe"] });
    const ended = new Promise<number | null>((resolve, reject) => child.on("close", resolve).on("error", reject));
    port.on("close", () => child.kill()).on("message", () => {});
    // If the feed fails, the program finds its input cut short, and says so.
    if (head) pipeline(packedBytes(head), child.stdin as Writable).catch(() => {});
    (child.stdout as Readable).on("data", send);
    (child.stderr as Readable).on("data", (text) => {
      stderr = (stderr + text).slice(0, MAX_STDERR);
    });
    const status = await ended;
    return { status, stderr };
  } catch (error) {
    return { startError: systemCode(error) ?? String(error), status: null, stderr };
  }
}

Atomics.store(counts, STARTED, 1);
Atomics.notify(counts, STARTED);
void run().then((end) => {
  send(end);
  port.unref();
});
