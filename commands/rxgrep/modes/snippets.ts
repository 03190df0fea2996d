import { jsonLine } from "../../../ds-lib/display.js";
import { DEFAULT_SNIPPET_MATCHES, escapeHtml } from "../../../search/features/snippets/snippets.js";
import type { FileSnippet } from "../../../search/searcher/line-searcher.js";
import { integerFlag } from "../../cli/arguments.js";
import { Fields } from "../printing/fields.js";
import type { Output } from "../printing/output.js";
import { LINE_FLAGS, refuseTogether } from "../settings/flags.js";
import type { Layout } from "../settings/layout.js";
import { type Job, layoutFor } from "./job.js";

export async function printSnippets(job: Job): Promise<boolean> {
  const { args, flags, request, searcher, output, messages } = job;
  const others = LINE_FLAGS.filter((name) => name !== "and" && name !== "not");
  refuseTogether(args, ["snippets", "html"], [...others, "only-matching", "after-context", "before-context"]);
  refuseTogether(args, ["snippets"], ["context"]);
  refuseTogether(args, ["html"], ["json"]);
  const characters = integerFlag("--snippets", flags.snippets, 0);
  const options = {
    unit: characters === undefined ? "line" : "character",
    context: characters ?? request.selection.before,
    limit: integerFlag("--limit", flags.limit, 0) ?? DEFAULT_SNIPPET_MATCHES,
  } as const;
  const layout = await layoutFor(job);
  const { shown, truncated } = await searcher.snippets(request, options, (snippet) => {
    if (flags.html) output.userString(figureOf(snippet));
    else if (flags.json) output.string(jsonLine(fieldsOf(snippet)));
    else printPlain(output, layout, snippet);
  });
  output.flush();
  if (truncated) messages.note(`showing the first ${shown} matches; raise --limit for more`);
  return truncated || shown > 0;
}

function figureOf({ path, entry, html, line }: FileSnippet): string {
  return `<figure><figcaption>${escapeHtml(`${path}:${entry ?? line}`)}</figcaption><pre>${html}</pre></figure>\n`;
}

function fieldsOf({ path, entry, line, documentOffset, length, parts }: FileSnippet): object {
  return { path, entry, line, offset: documentOffset, length, parts };
}

/** One line of output, in which each line end of the text is a space. */
function printPlain(output: Output, layout: Layout, snippet: FileSnippet): void {
  const { path, entry } = snippet;
  const { palette, matchField } = layout;
  const field = (text: string, color: Uint8Array | undefined): void => {
    output.colored(output.name(text), color);
    output.bytes(matchField);
  };
  const fields = new Fields(layout, output);
  fields.enter(path);
  if (layout.paths) fields.pathThen(matchField);
  if (entry !== undefined)
    field(`${entry}:${snippet.documentOffset + 1}-${snippet.documentOffset + snippet.length}`, palette?.line);
  else if (layout.lineNumbers) field(String(snippet.line), palette?.line);
  if (layout.offsets) field(String(snippet.documentOffset), palette?.column);
  for (const { text, matched } of snippet.parts) {
    output.colored(output.name(text.replace(/\r\n?|\n/g, " ")), matched ? palette?.match : undefined);
  }
  output.string("\n");
}
