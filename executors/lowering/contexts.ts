/** An assertion looks at the character on each side of a place. A context is all that it needs to know of one. */
import { CARRIAGE_RETURN, isContinuation, LINE_FEED, SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { Assertion } from "../syntax/syntax-tree.js";

export const OTHER = 0;
/** The start or end of a document. */
export const EDGE = 1;
export const LF = 2;
export const CR = 3;
/** An ASCII word character. */
export const WORD = 4;
/** A word character beyond ASCII. */
export const LETTER = 5;
export const CONTEXT_COUNT = 6;

/** The context of each byte, as far as the byte alone tells: never LETTER, and EDGE even for a stray separator. */
export const CONTEXT_OF = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte === SEPARATOR) return EDGE;
  if (byte === LINE_FEED) return LF;
  if (byte === CARRIAGE_RETURN) return CR;
  return /\w/.test(String.fromCharCode(byte)) ? WORD : OTHER;
});

export function holds(assertion: Assertion, before: number, after: number): boolean {
  switch (assertion) {
    case "line-start":
      return before === EDGE || before === LF || (before === CR && after !== LF);
    case "line-end":
      return after === EDGE || after === CR || (after === LF && before !== CR);
    case "text-start":
      return before === EDGE;
    case "text-end":
      return after === EDGE;
    case "word-boundary":
      return (before === WORD) !== (after === WORD);
    case "not-word-boundary":
      return (before === WORD) === (after === WORD);
    case "word-start":
      return before !== WORD && after === WORD;
    case "word-end":
      return before === WORD && after !== WORD;
    case "not-after-letter":
      return before !== WORD && before !== LETTER;
    case "not-before-letter":
      return after !== WORD && after !== LETTER;
  }
}

export function needsLetters(assertion: Assertion): boolean {
  return assertion === "not-after-letter" || assertion === "not-before-letter";
}

/** The context of the character that has a byte at `position`. Without `letters`, LETTER is not told from OTHER. */
export function contextAt(window: TextWindow, position: number, letters: boolean): number {
  const byte = window.byteAt(position);
  if (byte === SEPARATOR) return window.corpus.isBoundary(position) ? EDGE : OTHER;
  return byte >= 0x80 && letters && isLetter(window, position) ? LETTER : CONTEXT_OF[byte];
}

/** Word characters as Unicode defines them (UTS #18, annex C). */
function isLetter(window: TextWindow, position: number): boolean {
  let start = position;
  while (position - start < 3 && isContinuation(window.byteAt(start))) start--;
  const lead = window.byteAt(start);
  const length = Math.clz32(~lead << 24);
  if (length < 2 || length > 4 || start + length <= position) return false;
  let code = lead & (0x7f >> length);
  for (let at = start + 1; at < start + length; at++) {
    const byte = window.byteAt(at);
    if (!isContinuation(byte)) return false;
    code = (code << 6) | (byte & 0x3f);
  }
  return code <= 0x10ffff && /[\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}]/u.test(String.fromCodePoint(code));
}
