import { isUtf8 } from "node:buffer";
import { isContinuation } from "../../../ds-lib/corpus/special-bytes.js";
import type { TextView } from "../../../search/lines/sink.js";
import type { Output } from "./output.js";

/** Text is encoded this much at a time, so a line may be longer than a string can be. Base64 needs a multiple of 3. */
const PIECE_BYTES = 3 << 14;
const TEXT_START = Buffer.from('{"text":"');
const DATA_END = Buffer.from('"}');
const BACKSLASH = 0x5c;
const QUOTE = 0x22;
/** By byte below 0x20: the letter of its short escape, if it has one. */
const SHORT_ESCAPES = Buffer.from("\0\0\0\0\0\0\0\0btn\0fr".padEnd(0x20, "\0"));

/** Users' text in ripgrep's JSON: UTF-8 as `{"text":…}`, anything else as `{"bytes":…}` in Base64. */
export function writeData(output: Output, text: TextView, from: number, to: number): void {
  if (from < to) text.cover(from);
  if (to <= text.end && writeAscii(output, text.bytes, (from - text.base) | 0, (to - text.base) | 0)) return;
  let valid = true;
  for (const piece of piecesOf(text, from, to, true)) valid &&= isUtf8(piece);
  output.string(valid ? '{"text":"' : '{"bytes":"');
  for (const piece of piecesOf(text, from, to, valid)) {
    output.string(valid ? quoted(output, piece.toString()).slice(1, -1) : piece.toString("base64"));
  }
  output.bytes(DATA_END);
}

export function quoted({ escapes }: Output, text: string): string {
  const json = JSON.stringify(text);
  return escapes ? json.replace(/[\x7f-\x9f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`) : json;
}

/** The usual case, in one pass. False, with nothing written, if the text is long or has an unusual byte. */
function writeAscii(output: Output, bytes: Uint8Array, from: number, to: number): boolean {
  let at = output.room(TEXT_START.length + 2 * (to - from) + DATA_END.length);
  if (at < 0) return false;
  const { buffer } = output;
  buffer.set(TEXT_START, at);
  at += TEXT_START.length;
  for (let next = from; next < to; next++) {
    let byte = bytes[next];
    if (byte < 0x20 || byte >= 0x7f || byte === QUOTE || byte === BACKSLASH) {
      if (byte < 0x20) byte = SHORT_ESCAPES[byte];
      if (byte === 0 || byte >= 0x7f) return false;
      buffer[at++] = BACKSLASH;
    }
    buffer[at++] = byte;
  }
  buffer[at] = DATA_END[0];
  buffer[at + 1] = DATA_END[1];
  output.filled(at + DATA_END.length);
  return true;
}

function* piecesOf(text: TextView, from: number, to: number, wholeCharacters: boolean): Generator<Buffer> {
  for (let start = from; start < to; ) {
    let end = Math.min(to, start + PIECE_BYTES);
    const latest = Math.min(to, end + 3);
    while (wholeCharacters && end < latest && isContinuation(text.byteAt(end))) end++;
    const piece = Buffer.allocUnsafe(end - start);
    for (let at = start; at < end; at++) piece[at - start] = text.byteAt(at);
    yield piece;
    start = end;
  }
}
