import { PatternError } from "../../../ds-lib/errors.js";
import { mapLeaves } from "../../../executors/syntax/map-leaves.js";
import { parsePattern, whole } from "../../../executors/syntax/parse.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import { withDecompositions } from "../../../search/query/decompositions.js";

export interface PatternSettings {
  readonly fixed: boolean;
  readonly letterCase: "ignore-case" | "smart-case" | "case-sensitive";
  readonly whole: "word" | "line" | undefined;
  readonly multiline: boolean;
  readonly dotAll: boolean;
}

const BEYOND_ASCII = /[^\0-\x7f]/;

/** What in a pattern is not a literal: escapes, the heads of groups, POSIX classes, counts and operators. */
const NOT_LITERAL =
  /\\[pP]\{[^}]*\}|\\c?[A-Za-z]|\(\?(?:P?<[^>]*>|[ims-]*)|\[:\^?[a-z]+:\]|\{[\d,]+\}|[\\^$.*+?()[\]|]/g;
const CODE_ESCAPE = /\\\\|\\x([\da-fA-F]{2})|\\u([\da-fA-F]{4})|\\u\{([\da-fA-F]{1,5})\}/g;

/** One pattern that matches what any of `patterns` does, the earlier preferred. */
export function combinePatterns(patterns: readonly string[], settings: PatternSettings): Syntax {
  const { fixed, dotAll, multiline } = settings;
  const ignoreCase = ignoresCase(patterns, settings);
  const options = patterns.flatMap((pattern) => {
    const parse = (source: string): Syntax => parsePattern(source, { fixed, dotAll, ignoreCase });
    const typed = parse(pattern);
    if (!multiline) refuseLineEnds(typed, false);
    return BEYOND_ASCII.test(pattern) ? inEitherForm(pattern, typed, parse) : [typed];
  });
  const any: Syntax = options.length === 1 ? options[0] : { kind: "union", options };
  const anchored = multiline ? any : mapLeaves(any, anchorToLine);
  return settings.whole === undefined ? anchored : whole(settings.whole, anchored);
}

export function ignoresCase(patterns: readonly string[], { letterCase, fixed }: PatternSettings): boolean {
  if (letterCase !== "smart-case") return letterCase === "ignore-case";
  const literals = patterns.map((pattern) => (fixed ? pattern : literalsOf(pattern))).join("");
  return literals !== "" && literals === literals.toLowerCase();
}

function literalsOf(pattern: string): string {
  const decode = (_: string, ...digits: (string | undefined)[]): string =>
    String.fromCodePoint(Number.parseInt(digits[0] ?? digits[1] ?? digits[2] ?? "2f", 16));
  return pattern.replace(CODE_ESCAPE, decode).replace(NOT_LITERAL, "");
}

/** An accented letter may be one character or a letter and its marks, in the pattern as in the text. */
function inEitherForm(pattern: string, typed: Syntax, parse: (source: string) => Syntax): Syntax[] {
  const composed = pattern.normalize("NFC");
  if (composed === pattern) return [withDecompositions(typed)];
  try {
    return [withDecompositions(parse(composed)), typed];
  } catch (error) {
    // Composing can put a range out of order, or fuse a mark with an operator.
    if (error instanceof PatternError) return [typed];
    throw error;
  }
}

/** Each line is searched as a text of its own. */
function anchorToLine(leaf: Syntax): Syntax {
  if (leaf.kind !== "assert") return leaf;
  if (leaf.assertion === "text-start") return { kind: "assert", assertion: "line-start" };
  return leaf.assertion === "text-end" ? { kind: "assert", assertion: "line-end" } : leaf;
}

/** A literal line end could never match, which is better said than left to look like an empty result. */
function refuseLineEnds(syntax: Syntax, optional: boolean): void {
  if (syntax.kind === "repeat") refuseLineEnds(syntax.body, optional || syntax.min === 0);
  else if (syntax.kind === "concat") for (const item of syntax.items) refuseLineEnds(item, optional);
  else if (syntax.kind === "union") for (const option of syntax.options) refuseLineEnds(option, optional);
  else if (syntax.kind !== "assert" && !optional) {
    const single = syntax.kind === "chars" && syntax.set.length === 2 && syntax.set[0] === syntax.set[1];
    const text = syntax.kind === "text" ? syntax.text : single ? String.fromCodePoint(syntax.set[0]) : "";
    if (!/[\r\n]/.test(text)) return;
    const message = "the pattern has a line end (\\n or \\r), which no line holds; add -U to match across lines";
    throw new PatternError("PATTERN_UNSUPPORTED", message, 0);
  }
}
