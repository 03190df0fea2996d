/** `--tsv` and `--reads`: near matches as tab-separated rows, one query after another. */

import { STDIN, STDIN_NAME } from "../../../construct/sources/source-reader.js";
import { DEFAULT_BACKEND } from "../../../ds-lib/backends/registry.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { corpusInMemory } from "../../../ds-lib/corpus/load-corpus.js";
import { MAX_SEGMENT_BYTES } from "../../../ds-lib/corpus/segment.js";
import { oneLine } from "../../../ds-lib/display.js";
import { textBetween } from "../../../search/corpus/extract.js";
import { readFastq } from "../../../search/features/near/fastq.js";
import { DEFAULT_HITS_PER_READ, lookFor } from "../../../search/features/near/map-reads.js";
import { NearFinder, type NearHit } from "../../../search/features/near/near-finder.js";
import type { NearOptions } from "../../../search/features/near/near-matches.js";
import { integerFlag } from "../../cli/arguments.js";
import type { Job } from "../job.js";
import { type Haystack, positionsOf } from "../sources/haystack.js";
import { CONTEXT_FLAGS, LINE_FLAGS, refuseTogether } from "./conflicts.js";
import { documentsIn } from "./documents.js";
import { nearOptionsOf, plainPatterns } from "./notation.js";
import { preloaded, worthLoading } from "./preload.js";

interface Reference {
  readonly corpus: CorpusIndex;
  readonly finder: NearFinder;
  /** Of the documents that are searched: the id of a FASTA entry, or else the path. */
  readonly names: Map<number, string>;
}

export function run(job: Job): boolean {
  refuseTogether(job, ["reads", "tsv"], [...LINE_FLAGS, ...CONTEXT_FLAGS, "tally", "snippets", "html", "json"]);
  refuseTogether(job, ["reads"], ["regexp", "file"]);
  const limit = integerFlag("--limit", job.flags.limit, 0);
  if (job.flags.reads !== undefined) return mapReads(job, job.flags.reads, limit ?? DEFAULT_HITS_PER_READ);
  const patterns = plainPatterns(job, "--tsv");
  const references = referencesOf(job, nearOptionsOf(job, patterns));
  let found = false;
  for (const pattern of patterns) {
    const count = printHits(job, references, pattern, (finder) => finder.find(pattern), limit ?? Infinity);
    found ||= count > 0;
    if (count > (limit ?? Infinity))
      job.messages.note(`showing the first ${limit} hits of ${pattern}; raise --limit for more`);
  }
  return found;
}

function mapReads(job: Job, path: string, limit: number): boolean {
  const shownPath = path === STDIN ? STDIN_NAME : path;
  const ignoreCase = job.flags["case-sensitive"] !== true;
  const references = referencesOf(
    job,
    { ...nearOptionsOf(job, []), bothStrands: true, ignoreCase },
    worthLoading(path),
  );
  const [cut, skipped] = [new Set<number>(), new Set<number>()];
  let [firstCut, firstSkipped, found, empty] = ["", "", false, true];
  for (const { name, sequence, line } of readFastq(path)) {
    empty = false;
    const hitsIn = (finder: NearFinder): Iterable<NearHit> => {
      const { hits, skipped: cause } = lookFor(finder, sequence);
      if (cause !== undefined && skipped.add(line).size === 1) firstSkipped = `${name} at line ${line}: ${cause}`;
      return hits;
    };
    const count = printHits(job, references, name, hitsIn, limit);
    found ||= count > 0;
    if (count > limit && cut.add(line).size === 1) firstCut = name;
  }
  job.output.flush();
  if (empty) job.messages.note(`${shownPath} holds no reads`);
  const reads = ({ size }: Set<number>): string => (size === 1 ? "1 read," : `${size} reads, the first being`);
  if (cut.size > 0)
    job.messages.note(`showing only ${limit} hits of ${reads(cut)} ${firstCut}; raise --limit for more`);
  if (skipped.size > 0) job.messages.error(`${shownPath}: could not look for ${reads(skipped)} ${firstSkipped}`);
  return found;
}

/** Returns the number of hits, as far as one more than `limit`. */
function printHits(
  { output }: Job,
  references: readonly Reference[],
  query: string,
  hitsIn: (finder: NearFinder) => Iterable<NearHit>,
  limit: number,
): number {
  let count = 0;
  for (const { corpus, finder, names } of references) {
    for (const { position, length, strand, edits } of hitsIn(finder)) {
      const document = corpus.documents.at(position);
      const name = names.get(document);
      if (name === undefined) continue;
      if (++count > limit) return count;
      const start = position - corpus.documents.start(document);
      const cells = [
        query,
        name,
        start + 1,
        start + length,
        strand,
        edits,
        textBetween(corpus, position, position + length),
      ];
      output.userString(`${cells.map((cell) => oneLine(String(cell)).replaceAll("\t", "\\t")).join("\t")}\n`);
    }
  }
  return count;
}

/** Text without an index gets one in memory, since it has to serve query after query. */
function referencesOf(job: Job, options: NearOptions, loadedBytes = 0): Reference[] {
  const indexed = new Map<Haystack, Map<number, string>>();
  const loose: { name: string; bytes: Uint8Array }[] = [];
  for (const stretch of job.stretches(true)) {
    for (const { haystack, document, origin } of documentsIn(stretch)) {
      const { corpus, indexPath } = haystack;
      const name = origin.entry ?? origin.file.path;
      if (indexPath !== undefined) indexed.set(haystack, (indexed.get(haystack) ?? new Map()).set(document, name));
      else loose.push({ name, bytes: corpus.slice(corpus.documents.start(document), corpus.documents.end(document)) });
    }
  }
  const references = Array.from(indexed, ([haystack, names]) => {
    const corpus = preloaded(haystack, loadedBytes);
    return { corpus, names, finder: new NearFinder(corpus, { ...options, ...positionsOf(haystack) }) };
  });
  if (loose.length === 0) return references;
  const corpus = corpusInMemory(loose, DEFAULT_BACKEND, DEFAULT_BACKEND.defaults, MAX_SEGMENT_BYTES / 2);
  const names = new Map(loose.map(({ name }, document) => [document, name]));
  return [...references, { corpus, names, finder: new NearFinder(corpus, options) }];
}
