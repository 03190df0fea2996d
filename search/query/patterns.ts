/** From a request's patterns to one syntax tree. */
import { CARRIAGE_RETURN, LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import { PatternError } from "../../ds-lib/errors.js";
import type { Deadline } from "../../executors/limits/limits.js";
import { clip } from "../../executors/syntax/char-set.js";
import { mapLeaves } from "../../executors/syntax/map-leaves.js";
import { parsePattern, whole } from "../../executors/syntax/parse.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { withDecompositions } from "./decompositions.js";
import { folded } from "./fold.js";
import { looselySpaced } from "./loose-space.js";
import { parseProsite } from "./prosite.js";
import type { SearchRequest } from "./request.js";

const BEYOND_ASCII = /[^\0-\x7f]/;

/** What in a pattern is not a literal: escapes, the heads of groups, POSIX classes, counts and operators. */
const NOT_LITERAL =
  /\\[pP]\{[^}]*\}|\\c?[A-Za-z]|\(\?(?:P?<[^>]*>|[ims-]*)|\[:\^?[a-z]+:\]|\{[\d,]+\}|[\\^$.*+?()[\]|]/g;
const CODE_ESCAPE = /\\\\|\\x([\da-fA-F]{2})|\\u([\da-fA-F]{4})|\\u\{([\da-fA-F]{1,5})\}/g;

export function syntaxOf(request: SearchRequest, deadline?: Deadline): Syntax {
  const { patterns, notation, dotAll, conventions } = request;
  const ignoreCase = request.fold || ignoresCase(request);
  const eachLine = conventions.eachLine === true && request.lines && notation !== "prosite";
  const parse = (source: string | RegExp): Syntax =>
    notation === "loose" && typeof source === "string"
      ? looselySpaced(source, ignoreCase)
      : parsePattern(source, { fixed: notation !== "regex", dotAll, ignoreCase, deadline });
  const options: Syntax[] = [];
  for (const pattern of patterns) {
    const typed = notation === "prosite" ? parseProsite(pattern) : parse(pattern);
    if (eachLine) refuseLineEnds(typed, false);
    const accented =
      conventions.eitherForm && !request.fold && notation !== "prosite" && BEYOND_ASCII.test(String(pattern));
    if (accented) options.push(...inEitherForm(String(pattern), typed, parse));
    else options.push(request.fold ? folded(typed) : typed);
  }
  const any: Syntax = options.length === 1 ? options[0] : { kind: "union", options };
  const anchored = eachLine ? mapLeaves(any, anchorToLine) : any;
  return request.whole === undefined ? anchored : whole(request.whole, anchored);
}

export function ignoresCase({ patterns, notation, ignoreCase, conventions }: SearchRequest): boolean {
  if (!conventions.smartCase) return ignoreCase;
  const literals = patterns.map((pattern) => (notation === "regex" ? literalsOf(String(pattern)) : pattern)).join("");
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

/** As in ripgrep, `-U` changes nothing for a pattern that has neither an anchor nor a way to match a line end. */
export function seesLineEnds(syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "text":
      return /[\r\n]/.test(syntax.text);
    case "chars":
      return [LINE_FEED, CARRIAGE_RETURN].some((code) => clip(syntax.set, code, code).length > 0);
    case "assert":
      return /^(?:text|line)-/.test(syntax.assertion);
    case "concat":
      return syntax.items.some(seesLineEnds);
    case "union":
      return syntax.options.some(seesLineEnds);
    case "repeat":
      return seesLineEnds(syntax.body);
    default:
      return true;
  }
}
