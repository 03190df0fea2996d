import { fstatSync, statSync, writeSync } from "node:fs";
import { systemCode } from "../../ds-lib/errors.js";

export const STDOUT = 1;
export const STDERR = 2;

const RETRY_MS = 1;

/** Waits for the reader, so that memory stays bounded. If the reader has left, it throws EPIPE. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      // An inherited pipe may be non-blocking.
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** As in `| head`. A parent that is Node gives its child a socket, and not a pipe. */
export function readerHasLeft(error: unknown): boolean {
  return systemCode(error) === "EPIPE" || systemCode(error) === "ECONNRESET";
}

/** Node takes a short write to a file for a whole one, as happens at a full disk. After this it is an error. */
export function writeFilesWhole(): void {
  if (!fstatSync(STDOUT).isFile()) return;
  process.stdout._write = (bytes, _, done) => {
    writeAll(STDOUT, bytes);
    done();
  };
}

/** `process.stdout` would load Node's streams and sockets, which takes milliseconds. */
export function isTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  if (stats.isFile() || stats.isFIFO() || stats.isSocket()) return false;
  if (stats.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
  return process.getBuiltinModule("node:tty").isatty(descriptor);
}
