/** Characters in UTF-8 text. A byte that is part of no valid character counts as one of its own. */
import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";

/** The code of such a byte is this plus its value, which is beyond Unicode. */
export const STRAY_BYTE = 0x110000;

const LEAST_CODE = [0, 0, 0x80, 0x800, 0x10000];

/** The code of the character that starts at `bytes[at]` and ends by `end`. */
export function codeAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const length = Math.clz32(~lead << 24);
  if (length < 2 || length > 4 || at + length > end) return STRAY_BYTE + lead;
  let code = lead & (0x7f >> length);
  for (let next = at + 1; next < at + length; next++) {
    if (!isContinuation(bytes[next])) return STRAY_BYTE + lead;
    code = (code << 6) | (bytes[next] & 0x3f);
  }
  const valid = code >= LEAST_CODE[length] && code < STRAY_BYTE && (code & ~0x7ff) !== 0xd800;
  return valid ? code : STRAY_BYTE + lead;
}

const encoded = new Uint8Array(4);

/** The code of the character that starts at a corpus position. The end of a document reads as a stray byte. */
export function codeInWindow(window: TextWindow, position: number): number {
  encoded[0] = window.byteAt(position);
  if (encoded[0] >= 0x80) for (let at = 1; at < 4; at++) encoded[at] = window.byteAt(position + at);
  return codeAt(encoded, 0, 4);
}

/** How many bytes the character with this code takes. */
export function widthOf(code: number): number {
  if (code < 0x80 || code >= STRAY_BYTE) return 1;
  return code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

/** A test of characters against a class, which asks the RegExp once for each. */
export function characterClass(members: RegExp): (code: number) => boolean {
  const [UNKNOWN, IN, OUT] = [0, 1, 2];
  let known: Uint8Array | undefined;
  return (code) => {
    if (code >= STRAY_BYTE) return false;
    known ??= new Uint8Array(STRAY_BYTE);
    if (known[code] === UNKNOWN) known[code] = members.test(String.fromCodePoint(code)) ? IN : OUT;
    return known[code] === IN;
  };
}

/** Letters, marks, digits and connectors of any script (UTS #18, annex C), as for `rxgrep -w`. */
export const isWordCharacter = characterClass(/[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]/u);
