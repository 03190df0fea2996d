/** `--tsv` and `--reads`: near matches as tab-separated rows, one query after another. */
import { statSync } from "node:fs";
import { STDIN, STDIN_NAME } from "../../../construct/sources/source-reader.js";
import { oneLine } from "../../../ds-lib/display.js";
import { readFastq } from "../../../search/features/near/fastq.js";
import { DEFAULT_HITS_PER_READ } from "../../../search/features/near/map-reads.js";
import type { QueryHits } from "../../../search/searcher/line-searcher.js";
import { integerFlag } from "../../cli/arguments.js";
import { CONTEXT_FLAGS, LINE_FLAGS, refuseTogether } from "../settings/flags.js";
import type { Job } from "./job.js";

/** What a pipe of reads is taken to hold. */
const PIPED_BYTES = 1 << 20;

export async function printHits(job: Job): Promise<boolean> {
  const { args, flags, request, searcher, messages } = job;
  refuseTogether(args, ["reads", "tsv"], [...LINE_FLAGS, ...CONTEXT_FLAGS, "tally", "snippets", "html", "json"]);
  refuseTogether(args, ["reads"], ["regexp", "file"]);
  const limit = integerFlag("--limit", flags.limit, 0);
  if (flags.reads !== undefined) return mapReads(job, flags.reads, limit ?? DEFAULT_HITS_PER_READ);
  const queries = request.search.patterns.map(String).map((name) => ({ name, sequence: name }));
  let found = false;
  await searcher.hits(request, queries, { limit, bulk: 0 }, (each) => {
    found ||= each.hits.length > 0;
    if (printRows(job, each, limit)) {
      messages.note(`showing the first ${limit} hits of ${each.query.name}; raise --limit for more`);
    }
  });
  return found;
}

async function mapReads(job: Job, path: string, limit: number): Promise<boolean> {
  const { request, searcher, output, messages } = job;
  const shownPath = path === STDIN ? STDIN_NAME : path;
  const stats = path === STDIN ? undefined : statSync(path, { throwIfNoEntry: false });
  const cut = { count: 0, first: "" };
  const skipped = { count: 0, first: "" };
  let [found, empty] = [false, true];
  await searcher.hits(request, readFastq(path), { limit, bulk: stats?.isFile() ? stats.size : PIPED_BYTES }, (each) => {
    const { name, line } = each.query;
    empty = false;
    found ||= each.hits.length > 0;
    if (each.skipped !== undefined && skipped.count++ === 0) skipped.first = `${name} at line ${line}: ${each.skipped}`;
    if (printRows(job, each, limit) && cut.count++ === 0) cut.first = name;
  });
  output.flush();
  if (empty) messages.note(`${shownPath} holds no reads`);
  const reads = ({ count, first }: typeof cut): string =>
    count === 1 ? `1 read, ${first}` : `${count} reads, the first being ${first}`;
  if (cut.count > 0) messages.note(`showing only ${limit} hits of ${reads(cut)}; raise --limit for more`);
  if (skipped.count > 0) messages.error(`${shownPath}: could not look for ${reads(skipped)}`);
  return found;
}

/** Says whether `limit` left some out. */
function printRows({ output }: Job, { query, hits }: QueryHits, limit = Infinity): boolean {
  for (const { document, start, length, strand, edits, text } of hits.slice(0, limit)) {
    const cells = [query.name, document, start + 1, start + length, strand, edits, text];
    output.userString(`${cells.map((cell) => oneLine(String(cell)).replaceAll("\t", "\\t")).join("\t")}\n`);
  }
  return hits.length > limit;
}
