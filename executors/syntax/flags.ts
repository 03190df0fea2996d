/** What decides how the text of a pattern is read, and what follows from that for single characters. */
import type { Deadline } from "../limits/limits.js";
import { type CharSet, charSetOf, clip, MAX_CODE_POINT } from "./char-set.js";
import type { Folding, Syntax } from "./syntax-tree.js";
import { foldCase } from "./unicode.js";

/** What ends a line: any of LF, CRLF and CR; LF alone; as ripgrep's --crlf; as its --null-data. */
export type LineEnds = "any" | "lf" | "crlf" | "nul";

export interface PatternOptions {
  readonly ignoreCase?: boolean;
  readonly dotAll?: boolean;
  /** The pattern is plain text. */
  readonly fixed?: boolean;
  /** Unicode's `\w`, `\d`, `\s` and `\b`, and ripgrep's syntax for classes. Default: the same as `ripgrep`. */
  readonly unicode?: boolean;
  /** The syntax and the rules of PCRE2. */
  readonly pcre?: boolean;
  /** The pattern means what it does to ripgrep 15, and is refused if it would be there. Without `unicode` it reads bytes. */
  readonly ripgrep?: boolean;
  /** Default: `any`. */
  readonly lineEnds?: LineEnds;
  /** The pattern is the source of a RegExp with these flags. */
  readonly regExpFlags?: string;
  readonly deadline?: Deadline;
}

export interface SyntaxFlags {
  readonly dialect: "pullstar" | "javascript" | "ripgrep" | "pcre";
  /** What `.` reads. */
  readonly unit: "character" | "utf16" | "byte";
  readonly ignoreCase: boolean;
  readonly dotAll: boolean;
  readonly multiline: boolean;
  /** Whether `\w`, `\d`, `\s` and `\b` are Unicode's. */
  readonly unicode: boolean;
  /** Whether a carriage return ends a line. */
  readonly carriageReturns: boolean;
  /** A RegExp's flag v. */
  readonly unicodeSets: boolean;
  /** White space and comments are passed over. */
  readonly extended: boolean;
  /** Repeats are lazy unless they are marked. */
  readonly ungreedy: boolean;
}

export function flagsOf(options: PatternOptions, regExpFlags?: string): SyntaxFlags {
  const { ignoreCase = false, dotAll = false, ripgrep = false, unicode = ripgrep, lineEnds = "any" } = options;
  const flags: SyntaxFlags = {
    dialect: options.pcre ? "pcre" : ripgrep ? "ripgrep" : "pullstar",
    unit: ripgrep && !unicode ? "byte" : "character",
    ignoreCase,
    dotAll,
    multiline: true,
    unicode,
    carriageReturns: lineEnds === "any" || lineEnds === "crlf",
    unicodeSets: false,
    extended: false,
    ungreedy: false,
  };
  if (regExpFlags === undefined) return flags;
  const has = (flag: string): boolean => regExpFlags.includes(flag);
  return {
    ...flags,
    dialect: "javascript",
    unit: has("u") || has("v") ? "character" : "utf16",
    ignoreCase: ignoreCase || has("i"),
    dotAll: dotAll || has("s"),
    multiline: has("m"),
    unicodeSets: has("v"),
  };
}

/** Whether classes, counts and `\b{…}` are written as for ripgrep. */
export function hasRipgrepSyntax({ dialect, unicode }: SyntaxFlags): boolean {
  return dialect === "ripgrep" || (dialect === "pullstar" && unicode);
}

export function foldingOf({ ignoreCase, unit }: SyntaxFlags): Folding | undefined {
  if (!ignoreCase) return undefined;
  return unit === "character" ? "unicode" : unit === "byte" ? "ascii" : "utf16";
}

/** `set`, with its members' other cases if case is ignored. */
export function folded(set: CharSet, flags: SyntaxFlags): CharSet {
  return flags.ignoreCase ? foldCase(set, foldingOf(flags)) : set;
}

/** The leaf that reads one member of `set`. */
export function oneOf(set: CharSet, { unit }: SyntaxFlags): Syntax {
  if (unit === "character" || !(set[set.length - 1] >= 0x80)) return { kind: "chars", set };
  if (unit === "byte") return { kind: "chars", set: clip(set, 0, 0xff), unit };
  if (clip(set, 0xd800, 0xdfff).length === 0) return { kind: "chars", set: clip(set, 0, 0xffff) };
  const wide = set[set.length - 1] === MAX_CODE_POINT ? set : charSetOf([...set, 0x10000, MAX_CODE_POINT]);
  return { kind: "chars", set: wide, unit };
}

export function literal(text: string, flags: SyntaxFlags): Syntax {
  if (flags.dialect === "pcre" && flags.unit === "byte" && /[\x80-\xff]/.test(text)) {
    return { kind: "concat", items: Array.from(text, (char) => oneOf(codeSet(char, flags), flags)) };
  }
  if (flags.unit === "utf16" && /^\p{Cs}$/u.test(text)) return oneOf(codeSet(text, flags), flags);
  if (!flags.ignoreCase) return { kind: "text", text };
  const items: Syntax[] = [];
  for (const char of text) items.push({ kind: "chars", set: codeSet(char, flags) });
  return { kind: "concat", items };
}

function codeSet(char: string, flags: SyntaxFlags): CharSet {
  const code = char.codePointAt(0) as number;
  return folded([code, code], flags);
}
