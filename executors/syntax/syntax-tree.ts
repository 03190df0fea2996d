import type { CharSet } from "./char-set.js";

export type Assertion =
  // LF, CRLF and CR each end a line.
  | "line-start"
  | "line-end"
  // Only LF does.
  | "lf-line-start"
  | "lf-line-end"
  | "text-start"
  | "text-end"
  // Words of ASCII characters.
  | "word-boundary"
  | "not-word-boundary"
  | "word-start"
  | "word-end"
  | "not-after-word"
  | "not-before-word"
  // Words of Unicode's letters, digits and marks.
  | "letter-boundary"
  | "not-letter-boundary"
  | "letter-start"
  | "letter-end"
  | "not-after-letter"
  | "not-before-letter"
  // As the last two, except that they fail beside bytes that are not UTF-8, as ripgrep's do.
  | "after-non-letter"
  | "before-non-letter";

/** Which characters are the same when case is ignored: by Unicode, by a RegExp without the flag u, or in ASCII. */
export type Folding = "unicode" | "utf16" | "ascii";

export type Marker =
  /** The flag y: each match starts where the one before it ended, and the first at the start of its document. */
  | "sticky"
  /** With the flag y and without u: an empty match is followed by a try between the halves of an astral character. */
  | "halves"
  /** ripgrep's empty matches: they may fall inside a character, but not where the match before them ended. */
  | "bytewise"
  /** `\K`: the match is reported from here on. */
  | "keep";

/** A pattern over code points, with its flags applied. It is plain data. */
export type Syntax =
  | { readonly kind: "text"; readonly text: string }
  /** With a `unit`, it reads one byte or one UTF-16 unit, which may be part of a character. */
  | { readonly kind: "chars"; readonly set: CharSet; readonly unit?: "byte" | "utf16" }
  /** With `letters`, these take the place of Unicode's word characters. */
  | { readonly kind: "assert"; readonly assertion: Assertion; readonly letters?: CharSet }
  | { readonly kind: "concat"; readonly items: readonly Syntax[] }
  /** Earlier options are preferred. */
  | { readonly kind: "union"; readonly options: readonly Syntax[] }
  | {
      readonly kind: "repeat";
      readonly body: Syntax;
      readonly min: number;
      readonly max: number;
      readonly greedy: boolean;
      /**
       * Without a rule it is JavaScript's: each round clears the groups inside, and an optional one may not be empty.
       * In the others groups stay set, and a round may be empty.
       */
      readonly rule?: "ripgrep" | "pcre";
    }
  /** Groups are numbered from 1. Several may share a name. */
  | { readonly kind: "group"; readonly number: number; readonly name?: string; readonly body: Syntax }
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean; readonly body: Syntax }
  /** The first match of `body`, and no other. */
  | { readonly kind: "atomic"; readonly body: Syntax }
  /** The text of the first of these groups that is set. If none is, it is empty, or fails. */
  | {
      readonly kind: "backreference";
      readonly numbers: readonly number[];
      readonly folding?: Folding;
      readonly unset: "empty" | "fails";
    }
  /** An emoji sequence of `length` characters that V8 finds in the class `source`, under `flags`. */
  | { readonly kind: "emoji"; readonly source: string; readonly flags: string; readonly length: number }
  /** It matches the empty string. All but `keep` hold for the whole pattern, wherever they stand. */
  | { readonly kind: "marker"; readonly marker: Marker };

export type SyntaxOf<Kind extends Syntax["kind"]> = Extract<Syntax, { kind: Kind }>;

export const EMPTY_SYNTAX: Syntax = { kind: "concat", items: [] };

export function sequence(items: readonly Syntax[]): Syntax {
  return items.length === 1 ? items[0] : { kind: "concat", items };
}

export function choice(options: readonly Syntax[]): Syntax {
  return options.length === 1 ? options[0] : { kind: "union", options };
}

/** Whether `syntax` might match the empty string. */
export function isNullable(syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "text":
      return syntax.text === "";
    case "chars":
    case "emoji":
      return false;
    case "concat":
      return syntax.items.every(isNullable);
    case "union":
      return syntax.options.some(isNullable);
    case "repeat":
      return syntax.min === 0 || isNullable(syntax.body);
    case "group":
    case "atomic":
      return isNullable(syntax.body);
    default:
      return true;
  }
}
