/** Reads the escapes that stand for one character, or for one of a set. */
import { type CharSet, MAX_CODE_POINT } from "./char-set.js";
import type { SyntaxFlags } from "./flags.js";
import { escapedClass } from "./named-classes.js";
import type { PatternReader } from "./pattern-reader.js";
import { readProperty } from "./properties.js";

const CONTROL_ESCAPES: Readonly<Record<string, number | undefined>> = { t: 9, n: 10, v: 11, f: 12, r: 13 };
const BELL = 7;
const BACKSPACE = 8;
const ESCAPE = 27;
const BACKSLASH = 0x5c;

/** Reads from just after a backslash: one code as written, or a set with case already folded. */
export function readEscape(reader: PatternReader, flags: SyntaxFlags, inClass: boolean): number | CharSet {
  const start = reader.position - 1;
  if (reader.done) throw reader.malformed("a backslash ends the pattern; write \\\\ for a literal one", start);
  const { dialect, unit } = flags;
  const code = reader.takeUnit(unit);
  const letter = String.fromCodePoint(code);
  const known = code < 0x80 ? (escapedClass(letter, flags) ?? CONTROL_ESCAPES[letter]) : undefined;
  if (known !== undefined) return known;
  if (letter === "b" && inClass && dialect !== "ripgrep") return BACKSPACE;
  if (unit === "utf16") return readLegacyEscape(reader, code, inClass);
  if (letter === "p" || letter === "P") return readProperty(reader, flags, letter === "P", start);
  if (letter === "a") return BELL;
  const read = dialect === "pcre" ? readPcreCode : dialect === "ripgrep" ? readRipgrepCode : readCode;
  const found = read(reader, letter, start);
  if (found !== undefined) {
    if (dialect === "pcre" && unit === "byte" && found > 0xff) throw reader.malformed("this code is not a byte", start);
    return found;
  }
  const reserved = {
    pcre: /[A-Za-z\d]/,
    ripgrep: /[^\0-/:;=?@[-`{-\x7f]/,
    pullstar: /[\p{L}\p{N}]/u,
    javascript: /$./,
  };
  if (!reserved[dialect].test(letter)) return code;
  if (dialect !== "pcre" && !inClass && /[ehHKNQRVZ]/.test(letter)) throw needsPcre(reader, `\\${letter}`, start);
  throw reader.malformed(`unknown escape \\${letter}`, start);
}

export function needsPcre(reader: PatternReader, feature: string, position: number): Error {
  return reader.unsupported(feature, position, "without -P (--pcre2)");
}

/** Whether the escape at `start` gave a byte, and not a code point. */
export function namesByte(reader: PatternReader, start: number, { dialect, unit }: SyntaxFlags): boolean {
  return unit === "byte" && (dialect === "pcre" || /^\\x[^{]/.test(reader.source.slice(start, start + 3)));
}

function readHex(reader: PatternReader, letter: string, start: number): number {
  const count = letter === "x" ? 2 : letter === "u" ? 4 : 8;
  const digits =
    reader.takeMatch(/\{([\da-f]+)\}/iy)?.[1] ?? reader.source.slice(reader.position, reader.position + count);
  const braced = reader.source[start + 2] === "{";
  if (!braced) reader.position += count;
  const code =
    /^[\da-f]+$/i.test(digits) && (braced || digits.length === count) ? Number.parseInt(digits, 16) : Infinity;
  if (code <= MAX_CODE_POINT) return code;
  throw reader.malformed(`\\${letter} needs ${count} hexadecimal digits, or up to 10FFFF in braces`, start);
}

function readCode(reader: PatternReader, letter: string, start: number): number | undefined {
  if (letter === "c") {
    const control = reader.takeMatch(/[A-Za-z]/y);
    if (control === null) throw reader.malformed("\\c needs a letter", start);
    return control[0].charCodeAt(0) % 32;
  }
  if (letter === "0") {
    if (/\d/.test(reader.peek())) throw reader.malformed("octal escapes are not allowed; write \\xHH", start);
    return 0;
  }
  const pair = letter === "u" ? reader.takeMatch(/([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y) : null;
  if (pair !== null)
    return String.fromCharCode(Number.parseInt(pair[1], 16), Number.parseInt(pair[2], 16)).codePointAt(0);
  return "xuU".includes(letter) ? readHex(reader, letter, start) : undefined;
}

function readRipgrepCode(reader: PatternReader, letter: string, start: number): number | undefined {
  if (/\d/.test(letter)) throw needsPcre(reader, "a backreference", start);
  return "xuU".includes(letter) ? notSurrogate(reader, readHex(reader, letter, start), start) : undefined;
}

function notSurrogate(reader: PatternReader, code: number, start: number): number {
  if (code >> 11 !== 0x1b && code <= MAX_CODE_POINT) return code;
  throw reader.malformed("no character has this code", start);
}

function readPcreCode(reader: PatternReader, letter: string, start: number): number | undefined {
  const number = (shape: RegExp, radix: number): number => {
    const digits = reader.takeMatch(shape);
    if (digits === null) throw reader.malformed(`\\${letter} lacks its digits`, start);
    return notSurrogate(reader, Number.parseInt(digits[1] ?? digits[0], radix), start);
  };
  switch (letter) {
    case "e":
      return ESCAPE;
    case "x":
      return number(/\{ *([\da-f]+) *\}|[\da-f]{1,2}/iy, 16);
    case "o":
      return number(/\{ *([0-7]+) *\}/y, 8);
    case "N":
      return reader.peek() === "{" ? number(/\{U\+([\da-fA-F]+)\}/y, 16) : undefined;
    case "c": {
      const control = reader.takeMatch(/[ -~]/y);
      if (control === null) throw reader.malformed("\\c needs an ASCII character", start);
      return control[0].toUpperCase().charCodeAt(0) ^ 0x40;
    }
    case "8":
    case "9":
      return letter.charCodeAt(0);
    default:
      if (!/[0-7]/.test(letter)) return undefined;
      reader.position--;
      return number(/[0-7]{1,3}/y, 8);
  }
}

/** Annex B of ECMAScript, for a RegExp without the flag u: an escape that means nothing else is its letter. */
function readLegacyEscape(reader: PatternReader, code: number, inClass: boolean): number {
  reader.position--;
  const octal = reader.takeMatch(/[0-3][0-7]{0,2}|[4-7][0-7]?/y);
  if (octal !== null) return Number.parseInt(octal[0], 8);
  const hex = reader.takeMatch(/x[\da-fA-F]{2}|u[\da-fA-F]{4}/y);
  if (hex !== null) return Number.parseInt(hex[0].slice(1), 16);
  const control = reader.takeMatch(inClass ? /c\w/y : /c[A-Za-z]/y);
  if (control !== null) return control[0].charCodeAt(1) % 32;
  if (reader.peek() === "c") return BACKSLASH;
  reader.position++;
  return code;
}
