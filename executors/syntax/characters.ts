/** Reads the atoms that stand for one character: escapes and bracketed classes. */
import { type CharSet, charSetOf, complement, DIGIT, MAX_CODE_POINT, posixClass, SPACE, WORD } from "./char-set.js";
import type { PatternReader } from "./pattern-reader.js";
import { foldCase, unicodeProperty } from "./unicode.js";

const CONTROL_ESCAPES: Readonly<Record<string, number>> = { t: 9, n: 10, v: 11, f: 12, r: 13 };
const BACKSPACE = 8;

/** Reads from just after a backslash: one code point as written, or a set with case already folded. */
export function readEscape(reader: PatternReader, ignoreCase: boolean): number | CharSet {
  const start = reader.position - 1;
  if (reader.done) throw reader.malformed("a backslash ends the pattern; write \\\\ for a literal one", start);
  const code = reader.takeCodePoint();
  const letter = String.fromCodePoint(code);
  switch (letter) {
    case "d":
      return DIGIT;
    case "D":
      return complement(DIGIT);
    case "s":
      return SPACE;
    case "S":
      return complement(SPACE);
    case "w":
      return ignoreCase ? foldCase(WORD) : WORD;
    case "W":
      return complement(ignoreCase ? foldCase(WORD) : WORD);
    case "p":
    case "P": {
      const name = reader.takeMatch(/\{([\w=]+)\}/y);
      const set = name === null ? undefined : unicodeProperty(name[1]);
      if (set === undefined)
        throw reader.malformed("unknown Unicode property; write \\p{L} or \\p{Script=Greek}", start);
      const chosen = letter === "p" ? set : complement(set);
      return ignoreCase ? foldCase(chosen) : chosen;
    }
    case "c": {
      const control = reader.takeMatch(/[A-Za-z]/y);
      if (control === null) throw reader.malformed("\\c needs a letter", start);
      return control[0].charCodeAt(0) % 32;
    }
    case "x": {
      const digits = reader.takeMatch(/[\da-f]{2}/iy);
      if (digits === null) throw reader.malformed("\\x needs two hexadecimal digits; for more, write \\u{…}", start);
      return Number.parseInt(digits[0], 16);
    }
    case "u":
      return readUnicodeEscape(reader, start);
    case "0":
      if (/\d/.test(reader.peek())) throw reader.malformed("octal escapes are not allowed; write \\xHH", start);
      return 0;
    default:
      if (Object.hasOwn(CONTROL_ESCAPES, letter)) return CONTROL_ESCAPES[letter];
      if (code < 0x80 ? /[A-Za-z\d]/.test(letter) : /[\p{L}\p{N}]/u.test(letter)) {
        throw reader.malformed(`unknown escape \\${letter}`, start);
      }
      return code;
  }
}

function readUnicodeEscape(reader: PatternReader, start: number): number {
  const pair = reader.takeMatch(/([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
  if (pair !== null) {
    return String.fromCharCode(Number.parseInt(pair[1], 16), Number.parseInt(pair[2], 16)).codePointAt(0) as number;
  }
  const digits = reader.takeMatch(/([\da-f]{4})|\{([\da-f]+)\}/iy);
  const code = digits === null ? Infinity : Number.parseInt(digits[1] ?? digits[2], 16);
  if (code > MAX_CODE_POINT)
    throw reader.malformed("\\u needs four hexadecimal digits, or up to 10FFFF in braces", start);
  return code;
}

/** Reads from just after the opening bracket. */
export function readClass(reader: PatternReader, ignoreCase: boolean): CharSet {
  const start = reader.position - 1;
  const negated = reader.take("^");
  const written: number[] = [];
  const named: number[] = [];
  // To JavaScript `[]` is a whole class. Where that would leave a bracket unmatched, it is grep's `[]abc]`.
  let bracketIsMember = reader.peek() === "]" && reader.takeMatch(/(?=\](?:[^[\]\\]|\\.)*\])/sy) !== null;
  for (; bracketIsMember || !reader.take("]"); bracketIsMember = false) {
    if (reader.done) throw reader.malformed("this [ is never closed; write \\[ for a literal one", start);
    const memberStart = reader.position;
    const first = readMember(reader, ignoreCase);
    if (reader.peek() === "-" && reader.peek(1) !== "]" && reader.peek(1) !== "") {
      reader.position++;
      const last = readMember(reader, ignoreCase);
      if (typeof first !== "number" || typeof last !== "number") {
        throw reader.malformed("a range needs one character at each end; write \\- for a hyphen", memberStart);
      }
      if (first > last) throw reader.malformed("this range is out of order", memberStart);
      written.push(first, last);
    } else if (typeof first === "number") written.push(first, first);
    else named.push(...first);
  }
  let set = ignoreCase ? foldCase(charSetOf(written)) : charSetOf(written);
  if (named.length > 0) set = charSetOf([...set, ...named]);
  return negated ? complement(set) : set;
}

function readMember(reader: PatternReader, ignoreCase: boolean): number | CharSet {
  const start = reader.position;
  if (reader.take("\\")) return reader.take("b") ? BACKSPACE : readEscape(reader, ignoreCase);
  // `[[:a:]` alone is a JavaScript class, so a POSIX name counts only where a further bracket can close ours.
  const posix = reader.peek() === "[" ? reader.takeMatch(/\[:(\^?)([a-z]+):\](?=[^\]]*\])/y) : null;
  if (posix === null) return reader.takeCodePoint();
  const set = posixClass(posix[2]);
  if (set === undefined) throw reader.malformed(`unknown class [:${posix[2]}:]`, start);
  const folded = ignoreCase ? foldCase(set) : set;
  return posix[1] === "" ? folded : complement(folded);
}
