import { jsonLine } from "../../../ds-lib/display.js";
import {
  DEFAULT_SNIPPET_MATCHES,
  escapeHtml,
  type Range,
  type Snippet,
  snippetsAround,
} from "../../../search/features/snippets/snippets.js";
import { integerFlag } from "../../cli/arguments.js";
import type { Job } from "../job.js";
import type { MatchCursor } from "../matching/match-cursor.js";
import { COLORS, colored } from "../printing/colors.js";
import type { Output } from "../printing/output.js";
import type { Layout } from "../settings.js";
import type { Origin } from "../sources/haystack.js";
import { LINE_FLAGS, refuseTogether } from "./conflicts.js";
import { matchedDocuments } from "./documents.js";
import { finderOf } from "./notation.js";

export function run(job: Job): boolean {
  const { flags, output } = job;
  refuseTogether(job, ["snippets", "html"], [...LINE_FLAGS, "only-matching", "after-context", "before-context"]);
  refuseTogether(job, ["snippets"], ["context"]);
  refuseTogether(job, ["html"], ["json"]);
  const characters = integerFlag("--snippets", flags.snippets, 0);
  const options = {
    unit: characters === undefined ? "line" : "character",
    context: characters ?? job.selection.before,
  } as const;
  const limit = integerFlag("--limit", flags.limit, 0) ?? DEFAULT_SNIPPET_MATCHES;
  const matchedIn = matchedDocuments(finderOf(job));
  const layout = job.layout();
  let seen = 0;
  function* rangesUpTo(matches: MatchCursor, end: number): Generator<Range> {
    for (; matches.position <= end && seen++ < limit; matches.next(0))
      yield { start: matches.position, end: matches.end };
  }
  for (const stretch of job.stretches(true)) {
    const { corpus } = stretch.haystack;
    for (const { document, origin, matches } of matchedIn(stretch)) {
      for (const snippet of snippetsAround(corpus, rangesUpTo(matches, corpus.documents.end(document)), options)) {
        if (flags.html) output.userString(figureOf(snippet, origin));
        else if (flags.json) output.string(jsonLine(fieldsOf(snippet, origin)));
        else printPlain(output, layout, snippet, origin);
      }
      if (seen <= limit) continue;
      output.flush();
      job.messages.note(`showing the first ${limit} matches; raise --limit for more`);
      return true;
    }
  }
  return seen > 0;
}

function figureOf({ html, line }: Snippet, { file, entry }: Origin): string {
  return `<figure><figcaption>${escapeHtml(`${file.path}:${entry ?? line}`)}</figcaption><pre>${html}</pre></figure>\n`;
}

function fieldsOf({ line, documentOffset, length, parts }: Snippet, { file, entry }: Origin): object {
  return { path: file.path, entry, line, offset: documentOffset, length, parts };
}

/** One line of output, in which each line end of the text is a space. */
function printPlain(output: Output, layout: Layout, snippet: Snippet, { file, entry }: Origin): void {
  const field = (text: string, color: Buffer, after = ":"): void => {
    output.bytes(colored(output.name(text), color, layout.color));
    output.string(after);
  };
  if (layout.paths) field(file.path, COLORS.path, layout.nullAfterPath ? "\0" : ":");
  if (entry !== undefined)
    field(`${entry}:${snippet.documentOffset + 1}-${snippet.documentOffset + snippet.length}`, COLORS.line);
  else if (layout.lineNumbers) field(String(snippet.line), COLORS.line);
  if (layout.offsets) field(String(snippet.documentOffset), COLORS.column);
  for (const { text, matched } of snippet.parts) {
    output.bytes(colored(output.name(text.replace(/\r\n?|\n/g, " ")), COLORS.match, matched && layout.color));
  }
  output.string("\n");
}
