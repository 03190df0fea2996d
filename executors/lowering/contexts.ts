/** An assertion looks at the character on each side of a place. A context is all that it needs to know of one. */
import { CARRIAGE_RETURN, LINE_FEED, SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { type CharSet, hasCode } from "../syntax/char-set.js";
import { unicodeLetters } from "../syntax/named-classes.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import { characterStart, codeAt } from "./utf8.js";

export const OTHER = 0;
/** The start or end of a document. */
export const EDGE = 1;
export const LF = 2;
export const CR = 3;
/** An ASCII word character. */
export const WORD = 4;
/** A word character beyond ASCII. */
export const LETTER = 5;
/** A byte that is part of no character. */
export const INVALID = 6;
export const CONTEXT_COUNT = 7;

/** The context of each byte, as far as the byte alone tells: never LETTER or INVALID, and EDGE even for a stray separator. */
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
    case "lf-line-start":
      return before === EDGE || before === LF;
    case "lf-line-end":
      return after === EDGE || after === LF;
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
    case "not-after-word":
      return before !== WORD;
    case "not-before-word":
      return after !== WORD;
    case "letter-boundary":
      return isLetter(before) !== isLetter(after);
    case "not-letter-boundary":
      return isLetter(before) === isLetter(after) && before !== INVALID && after !== INVALID;
    case "letter-start":
      return !isLetter(before) && isLetter(after);
    case "letter-end":
      return isLetter(before) && !isLetter(after);
    case "not-after-letter":
      return !isLetter(before);
    case "not-before-letter":
      return !isLetter(after);
    case "after-non-letter":
      return !isLetter(before) && before !== INVALID;
    case "before-non-letter":
      return !isLetter(after) && after !== INVALID;
  }
}

function isLetter(context: number): boolean {
  return context === WORD || context === LETTER;
}

export function needsLetters(assertion: Assertion): boolean {
  return assertion.includes("letter");
}

/** The context of the character that has a byte at `position`. Without `letters`, all beyond ASCII is OTHER. */
export function contextAt(window: TextWindow, position: number, letters: boolean | CharSet): number {
  const byte = window.byteAt(position);
  if (byte < 0x80) return CONTEXT_OF[byte];
  if (byte === SEPARATOR && window.corpus.isBoundary(position)) return EDGE;
  if (letters === false) return OTHER;
  const code = codeAt(window, characterStart(window, position));
  // An invalid byte is merely no letter to PCRE2, which brings its own.
  if (code < 0) return letters === true ? INVALID : OTHER;
  return hasCode(letters === true ? unicodeLetters() : letters, code) ? LETTER : OTHER;
}
