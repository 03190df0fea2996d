import type { TextView } from "./sink.js";

/** A copy of the text [from, to). */
export function bytesIn(text: TextView, from: number, to: number): Uint8Array {
  const bytes = new Uint8Array(to - from);
  for (let at = from; at < to; at = text.end) {
    text.cover(at);
    bytes.set(text.bytes.subarray(at - text.base, Math.min(to, text.end) - text.base), at - from);
  }
  return bytes;
}
