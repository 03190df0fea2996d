/** Reading the text by characters. Only well-formed UTF-8 counts: no overlong forms, and no surrogates. */
import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { MAX_CODE_POINT } from "../syntax/char-set.js";

export function encodedLength(code: number): number {
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** The code of the character that starts at `start`, or -1 if none does. */
export function codeAt(window: TextWindow, start: number): number {
  const lead = window.byteAt(start);
  if (lead < 0x80) return lead;
  const length = Math.clz32(~lead << 24);
  if (length < 2 || length > 4) return -1;
  let code = lead & (0x7f >> length);
  for (let at = start + 1; at < start + length; at++) {
    const byte = window.byteAt(at);
    if (!isContinuation(byte)) return -1;
    code = (code << 6) | (byte & 0x3f);
  }
  return code <= MAX_CODE_POINT && code >> 11 !== 0x1b && encodedLength(code) === length ? code : -1;
}

/** Where the character that has a byte at `position` starts. For a byte that is in none, `position` itself. */
export function characterStart(window: TextWindow, position: number): number {
  let start = position;
  while (position - start < 3 && isContinuation(window.byteAt(start))) start--;
  return start < position && start + encodedLength(codeAt(window, start)) > position ? start : position;
}
