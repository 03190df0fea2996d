import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { Lines } from "../../../ds-lib/corpus/lines.js";
import { checkChoice, checkInteger, LimitError } from "../../../ds-lib/errors.js";
import { textBetween } from "../../corpus/extract.js";
import type { Match, Matches } from "../../corpus/matches.js";
import { type Listing, resolveLimit } from "../listing.js";
import { characterContext, lineContext } from "./context.js";

export interface SnippetOptions {
  /** Default: `character`. */
  readonly unit?: "character" | "line";
  /** How many units to show on each side of a match. Default: 40 characters, or 1 line. */
  readonly context?: number;
  /** Show no more than this many matches. Default: 10,000. */
  readonly limit?: number;
}

/** A stretch of one document, around one match or several. */
export interface Snippet extends Omit<Match, "lineText" | "index"> {
  /** The text, cut into what matched and what did not. */
  readonly parts: readonly { readonly text: string; readonly matched: boolean }[];
  /** The text, escaped, with `<mark>` around what matched. */
  readonly html: string;
}

/** @internal */
export const DEFAULT_SNIPPET_MATCHES = 10_000;
/** Escaped as HTML, this much still fits in a string. */
const MAX_SNIPPET_BYTES = 64 << 20;
const DEFAULT_CONTEXT = { character: 40, line: 1 };

/** @internal Positions [start, end). */
export interface Range {
  readonly start: number;
  end: number;
}

/** @internal */
export function listSnippets(corpus: CorpusIndex, matches: Matches, options: SnippetOptions): Listing<Snippet> {
  const limit = resolveLimit(options.limit, DEFAULT_SNIPPET_MATCHES);
  const ranges = Array.from({ length: Math.min(limit, matches.length) }, (_, at) => {
    const { offset, length, documentNumber } = matches.at(at) as Match;
    return { start: offset + documentNumber, end: offset + documentNumber + length };
  });
  return {
    items: [...snippetsAround(corpus, ranges, options)],
    truncated: matches.truncated || matches.length > limit,
  };
}

/** @internal `matches` are sorted by start, and may overlap. Windows that overlap or touch become one snippet. */
export function* snippetsAround(
  corpus: CorpusIndex,
  matches: Iterable<Range>,
  options: SnippetOptions,
): Generator<Snippet> {
  const { documents } = corpus;
  const unit = checkChoice("unit", options.unit ?? "character", ["character", "line"] as const);
  const amount = checkInteger("context", options.context ?? DEFAULT_CONTEXT[unit], 0);
  const context = (unit === "line" ? lineContext : characterContext)(corpus, amount);
  const lines = new Lines(corpus);
  let open: (Range & { next: number; document: number; marks: Range[] }) | undefined;
  for (const { start, end } of matches) {
    const document = documents.at(start);
    const reached = open?.document === document ? open.next : -1;
    const from = start <= reached ? start : context.before(start, documents.start(document));
    if (open === undefined || from > reached) {
      if (open !== undefined) yield snippetOf(corpus, lines, open, open.marks);
      open = { start: from, end: from, next: from, document, marks: [] };
    }
    const ceiling = documents.end(document);
    const { to, next } = open.end === ceiling ? { to: ceiling, next: ceiling } : context.after(start, end, ceiling);
    open.end = Math.max(open.end, to);
    open.next = Math.max(open.next, next);
    if (open.end - open.start > MAX_SNIPPET_BYTES) {
      const remedy = "ask for less context, in characters, or for fewer matches";
      throw new LimitError("OUT_OF_MEMORY", `a snippet would exceed the limit of 64 MiB; ${remedy}`);
    }
    const last = open.marks.at(-1);
    if (last !== undefined && start < last.end) last.end = Math.max(last.end, end);
    else if (start < end) open.marks.push({ start, end });
  }
  if (open !== undefined) yield snippetOf(corpus, lines, open, open.marks);
}

function snippetOf(corpus: CorpusIndex, lines: Lines, { start, end }: Range, marks: readonly Range[]): Snippet {
  const { documents } = corpus;
  const cuts = [start, ...marks.flatMap((mark) => [mark.start, mark.end]), end];
  const parts = cuts
    .slice(1)
    .map((cut, at) => ({ text: textBetween(corpus, cuts[at], cut), matched: at % 2 === 1 }))
    .filter(({ text }) => text !== "");
  const documentNumber = documents.at(start);
  return {
    document: documents.name(documentNumber),
    documentNumber,
    documentOffset: start - documents.start(documentNumber),
    line: lines.numberAt(start, documents.start(documentNumber)),
    offset: start - documentNumber,
    length: end - start,
    text: parts.map(({ text }) => text).join(""),
    parts,
    html: parts.map(({ text, matched }) => (matched ? `<mark>${escapeHtml(text)}</mark>` : escapeHtml(text))).join(""),
  };
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "#39" };

/** @internal Safe in an element's content and in a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&${ENTITIES[character]};`);
}
