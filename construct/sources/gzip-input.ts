import type * as Pako from "pako";
import { SourceError } from "../../ds-lib/errors.js";
import { type ByteInput, CHUNK_BYTES } from "./byte-input.js";
import { loadPackage } from "./load-package.js";

const GZIP_FIRST_BYTE = 0x1f;
const GZIP_WINDOW_BITS = 16 + 15;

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
