/** A worker thread: scans slices from the last one backward, until it meets the thread that prints. */
import { fstatSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import { Execution } from "../../../executors/execute.js";
import { DONE, FREE, MATCHES_PER_SLICE, type ScanJob, take } from "./scan-job.js";

const job: ScanJob = workerData;

/** False if there are too many matches. */
function scan(corpus: CorpusIndex, slice: number): boolean {
  const { syntax, report, cuts } = job;
  const range = { from: cuts[slice], to: cuts[slice + 1], limit: MATCHES_PER_SLICE };
  const execution = new Execution(corpus, syntax, { ...range, report, lines: true, executor: "scan" });
  const { positions, lengths, count } = execution.collect();
  job.positions.set(positions.subarray(0, count), slice * MATCHES_PER_SLICE);
  job.lengths.set(lengths.subarray(0, count), slice * MATCHES_PER_SLICE);
  job.counts[slice] = count;
  execution.release();
  return !execution.truncated;
}

const file = new IndexFile(job.path);
// The index may have been updated or replaced since the other thread opened it.
if (file.end === job.end && fstatSync(file.descriptor).ino === fstatSync(job.descriptor).ino) {
  const corpus = corpusInFile(file, () => false);
  for (let slice = job.states.length - 1; slice >= 0; slice--) {
    if (!take(job, slice)) continue;
    let done = false;
    try {
      done = scan(corpus, slice);
    } finally {
      Atomics.store(job.states, slice, done ? DONE : FREE);
      Atomics.notify(job.states, slice);
    }
    if (!done) break;
  }
}
file.close();
