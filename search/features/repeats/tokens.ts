import type { Deadline } from "../../../executors/limits/limits.js";
import { foldCase } from "../../../executors/syntax/unicode.js";
import { codeAt, isWordCharacter, STRAY_BYTE, widthOf } from "../../corpus/characters.js";
import { StringTable } from "../string-table.js";

/** The symbol that ends each document. It matches nothing, not even itself. */
export const END = 0;
/** Between looks at the deadline. */
const SYMBOLS_PER_CHECK = 65_536;

/**
 * Text as symbols, equal where the text counts as equal. A unit is a character, or a word and the gap after it.
 * Symbol i is bytes [starts[i], starts[i + 1]). A document's END stands in for its last gap.
 */
export interface Tokens {
  /** Symbols in a unit. */
  readonly stride: 1 | 2;
  readonly symbols: Uint32Array;
  readonly starts: Uint32Array;
}

/** `text` is documents, with one byte after each at `ends`. Between words, any run of white space equals any other. */
export function tokenize(
  text: Uint8Array,
  ends: readonly number[],
  unit: "word" | "character",
  ignoreCase: boolean,
  deadline: Deadline,
): Tokens {
  // Pages that are never written cost nothing.
  const symbols = new Uint32Array(text.length);
  const starts = new Uint32Array(text.length);
  const symbolOf = symbolNumbering(text, unit === "word", ignoreCase);
  let count = 0;
  const add = (symbol: number, start: number): void => {
    if (count % SYMBOLS_PER_CHECK === 0) deadline.check();
    symbols[count] = symbol;
    starts[count++] = start;
  };
  let at = 0;
  for (const end of ends) {
    if (unit === "word") at = runEnd(text, at, end, false);
    const isEmpty = at === end;
    for (let inWord = true; at < end; inWord = !inWord) {
      const next = unit === "word" ? runEnd(text, at, end, inWord) : at + widthOf(codeAt(text, at, end));
      if (unit === "word" && !inWord && next === end) break;
      add(symbolOf(at, next), at);
      at = next;
    }
    if (!isEmpty) add(END, at);
    at = end + 1;
  }
  return { stride: unit === "word" ? 2 : 1, symbols: symbols.subarray(0, count), starts };
}

const ASCII_WORD = Array.from({ length: 0x80 }, (_, code) => /\w/.test(String.fromCharCode(code)));

function runEnd(text: Uint8Array, from: number, to: number, inWord: boolean): number {
  let at = from;
  while (at < to) {
    const code = codeAt(text, at, to);
    if ((code < 0x80 ? ASCII_WORD[code] : isWordCharacter(code)) !== inWord) break;
    at += widthOf(code);
  }
  return at;
}

/** Each spelling is normalised once, when it is first seen. */
function symbolNumbering(
  text: Uint8Array,
  looseSpace: boolean,
  ignoreCase: boolean,
): (from: number, to: number) => number {
  const spellings = new StringTable("choose fewer documents");
  const symbols: number[] = [];
  const meanings = new Map<string, number>();
  const symbolOf = (from: number, to: number): number => {
    let meaning = "";
    for (let at = from; at < to; at += widthOf(codeAt(text, at, to))) {
      const code = codeAt(text, at, to);
      // A stray byte becomes a lone surrogate, which no valid character is.
      if (code >= STRAY_BYTE) meaning += String.fromCharCode(0xdc00 + text[at]);
      else meaning += String.fromCodePoint(ignoreCase ? foldCase([code, code])[0] : code);
    }
    if (looseSpace) meaning = meaning.replace(/\s+/g, " ");
    if (!meanings.has(meaning)) meanings.set(meaning, END + 1 + meanings.size);
    return meanings.get(meaning) as number;
  };
  return (from, to) => {
    const number = spellings.intern(text, from, to);
    if (number === symbols.length) symbols.push(symbolOf(from, to));
    return symbols[number];
  };
}
