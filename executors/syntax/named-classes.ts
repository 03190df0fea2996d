/** `\w`, `\d`, `\s` and the POSIX classes, as each dialect has them. */
import { type CharSet, complement, DIGIT, posixClass, SPACE, spelled, subtract, unite, WORD } from "./char-set.js";
import { folded, type SyntaxFlags } from "./flags.js";
import { inverse } from "./properties.js";
import { unicodeProperty } from "./unicode.js";
import { DIGITS, LETTERS, PCRE_LETTERS } from "./word-tables.js";

const WIDE_BLANKS = "\t\t  \xa0\xa0\u1680\u1680\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000";
const BREAKS = "\n\r\x85\x85\u2028\u2029";
const PCRE_BLANKS = `${WIDE_BLANKS}\u180e\u180e`;

const made = new Map<string, CharSet>();

function once(source: string, make: (source: string) => CharSet): CharSet {
  if (!made.has(source)) made.set(source, make(source));
  return made.get(source) as CharSet;
}

function unpack(table: string): CharSet {
  const steps = table.trim().split(/\s/);
  const set: number[] = [];
  for (let at = 0, code = 0; at < steps.length; at++) {
    code += Number.parseInt(steps[at], 36);
    set.push(code);
  }
  return set;
}

/** Word characters as Unicode defines them (UTS #18, annex C). */
export function unicodeLetters(): CharSet {
  return once(LETTERS, unpack);
}

export function pcreLetters(): CharSet {
  return once(PCRE_LETTERS, unpack);
}

/** The set of `\letter`, if that is a class in this dialect. */
export function escapedClass(letter: string, flags: SyntaxFlags): CharSet | undefined {
  const lower = letter.toLowerCase();
  const set = lowerClass(lower, flags);
  return set === undefined || lower === letter ? set : inverse(set);
}

function lowerClass(letter: string, flags: SyntaxFlags): CharSet | undefined {
  const { unicode, dialect } = flags;
  const pcre = dialect === "pcre";
  switch (letter) {
    case "d":
      return unicode ? once(DIGITS, unpack) : DIGIT;
    case "w":
      return unicode ? (pcre ? pcreLetters() : unicodeLetters()) : pcre ? WORD : folded(WORD, flags);
    case "s":
      if (unicode) return once((pcre ? PCRE_BLANKS : WIDE_BLANKS) + BREAKS, spelled);
      return flags.unit === "byte" ? posixClass("space") : SPACE;
    case "h":
      return pcre ? once(PCRE_BLANKS, spelled) : undefined;
    case "v":
      return pcre ? once(BREAKS, spelled) : undefined;
    default:
      return undefined;
  }
}

/** The set of `[:name:]`, or of `[:^name:]`. Only PCRE2 takes these beyond ASCII. */
export function namedClass(name: string, negated: boolean, flags: SyntaxFlags): CharSet | undefined {
  const ascii = posixClass(name);
  if (ascii === undefined) return undefined;
  const set = flags.dialect === "pcre" && flags.unicode ? (widePosixClass(name, flags) ?? ascii) : folded(ascii, flags);
  return negated ? complement(set) : set;
}

function widePosixClass(name: string, flags: SyntaxFlags): CharSet | undefined {
  const of = (...names: string[]): CharSet => names.map(unicodeProperty).reduce(unite);
  switch (name) {
    case "alpha":
      return of("L");
    case "alnum":
      return of("L", "N");
    case "lower":
    case "upper":
      return of(name === "lower" ? "Ll" : "Lu");
    case "cntrl":
      return of("Cc");
    case "punct":
      return unite(of("P"), posixClass(name) as CharSet);
    case "graph":
      return subtract(of("L", "M", "N", "P", "S", "Cf"), spelled("\u061c\u061c\u180e\u180e\u2066\u2069"));
    case "print":
      return subtract(of("L", "M", "N", "P", "S", "Cf", "Zs"), spelled("\u061c\u061c\u2066\u2069"));
    case "xdigit":
      return spelled("09AFaf\uff10\uff19\uff21\uff26\uff41\uff46");
    default:
      return name === "ascii" ? undefined : lowerClass(name === "blank" ? "h" : name[0], flags);
  }
}
