import { readSync } from "node:fs";
import type * as Pako from "pako";
import { SourceError, systemCode } from "../../ds-lib/errors.js";
import { loadPackage } from "./load-package.js";

/** Each call gives the next bytes, which last until the call after it. Only the end gives none. */
export type ByteInput = () => Uint8Array;

/** Stays in the processor's cache while it is checked, summed and copied. */
export const CHUNK_BYTES = 256 << 10;
/** A pipe is not waited on for more than it takes to know a mark. */
const MIN_STREAM_BYTES = 4;
const GZIP_FIRST_BYTE = 0x1f;
export const RETRY_MS = 5;
const GZIP_WINDOW_BITS = 16 + 15;

/** Reads into `buffer`. A file that grows meanwhile is read up to `size`; undefined means until it ends. */
export function descriptorInput(descriptor: number, size: number | undefined, buffer: Uint8Array): ByteInput {
  let left = size ?? Number.POSITIVE_INFINITY;
  let least = MIN_STREAM_BYTES;
  return () => {
    const room = Math.min(left, buffer.length);
    let filled = 0;
    while (filled < (size === undefined ? least : room) && left > 0) {
      const count = readWaiting(descriptor, buffer, filled, room - filled);
      filled += count;
      left = count === 0 ? 0 : left - count;
    }
    least = 1;
    return buffer.subarray(0, filled);
  };
}

function readWaiting(descriptor: number, buffer: Uint8Array, at: number, length: number): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, at, length, null);
    } catch (error) {
      // Windows reports the end of a pipe as an error, and an inherited pipe may be non-blocking.
      if (systemCode(error) === "EOF") return 0;
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/**
 * Inflates `head` and the rest of `input`: any number of gzip members. Node's zlib cannot stream synchronously.
 * As in gzip, zeros may pad a member, and anything else that is no member ends the text, with a remark to `warn`.
 */
export function gzipInput(name: string, head: Uint8Array, input: ByteInput, warn: (remark: string) => void): ByteInput {
  const pako = loadPackage<typeof Pako>("pako");
  const stream = new pako.ZStream();
  pako.zlibInflateInit2(stream, GZIP_WINDOW_BITS);
  Object.assign(stream, { input: head, next_in: 0, avail_in: head.length, output: new Uint8Array(CHUNK_BYTES) });
  let inMember = true;
  let fault: string | undefined;
  let atJunk = false;
  return () => {
    stream.next_out = 0;
    stream.avail_out = CHUNK_BYTES;
    while (stream.avail_out > 0 && fault === undefined && !atJunk) {
      if (stream.avail_in === 0) {
        const chunk = input();
        Object.assign(stream, { input: chunk, next_in: 0, avail_in: chunk.length });
        if (chunk.length === 0 && !inMember) break;
      }
      if (!inMember && stream.input[stream.next_in] === 0) {
        stream.next_in++;
        stream.avail_in--;
        continue;
      }
      atJunk = !inMember && stream.input[stream.next_in] !== GZIP_FIRST_BYTE;
      const status = atJunk ? pako.Z_DATA_ERROR : pako.zlibInflate(stream, pako.Z_NO_FLUSH);
      atJunk ||= stream.msg === "incorrect header check";
      if (atJunk) {
        warn("has other bytes after its gzip data, which are passed over");
        break;
      }
      inMember = status !== pako.Z_STREAM_END;
      if (!inMember) pako.zlibInflateReset(stream);
      else if (status !== pako.Z_OK) fault = status === pako.Z_BUF_ERROR ? "it is cut short" : stream.msg;
    }
    // The text before a fault is handed over first.
    if (fault === undefined || stream.next_out > 0) return stream.output.subarray(0, stream.next_out);
    throw new SourceError("SOURCE_MALFORMED", `${name} is a damaged gzip file (${fault})`);
  };
}
