/** A helper's part in a ParallelScan. */
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import { Search } from "../../query/search.js";
import { finish, identityOf, MATCHES_PER_SLICE, type ScanJob, take } from "./scan-job.js";

/** A helper works this many slices ahead of the thread that prints, so that it is rarely waited for. */
const LEAD = 2;

export function helpScan(job: ScanJob): void {
  const { front, states } = job;
  const wanted = (): boolean => Atomics.load(front, 0) < states.length;
  if (!wanted()) return;
  const file = new IndexFile(job.path);
  try {
    // The index may have been updated or replaced since the other thread opened it.
    if (identityOf(file) !== job.identity) return;
    const corpus = corpusInFile(file, () => false);
    const search = new Search(job.request, () => {
      if (!wanted()) throw new Error("the search has ended");
    });
    for (let slice = 0; slice < states.length; slice++) {
      if (slice < Math.min(states.length - 1, Atomics.load(front, 0) + LEAD) || !take(job, slice)) continue;
      const done = scan(job, search, corpus, slice);
      finish(job, slice, done);
      if (!done) return;
    }
  } finally {
    file.close();
  }
}

/** False if there are too many matches, or after a fault, which the thread that prints will meet and report. */
function scan(job: ScanJob, search: Search, corpus: CorpusIndex, slice: number): boolean {
  const { cuts } = job;
  try {
    const execution = search.execute(corpus, { from: cuts[slice], to: cuts[slice + 1], limit: MATCHES_PER_SLICE });
    const { positions, lengths, count } = execution.collect();
    job.positions.set(positions.subarray(0, count), slice * MATCHES_PER_SLICE);
    job.lengths.set(lengths.subarray(0, count), slice * MATCHES_PER_SLICE);
    job.counts[slice] = count;
    execution.release();
    return !execution.truncated;
  } catch {
    return false;
  }
}
