import { builtPath } from "../../../ds-lib/built-files.js";
import type { IndexFile } from "../../../ds-lib/container/index-file.js";
import { LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { Progress, Query } from "../../../executors/query/query.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import { DONE, MATCHES_PER_SLICE, type ScanJob, TAKEN, take } from "./scan-job.js";

/** A thread takes about 40 ms to start, so one is added for each this many nanoseconds of estimated work. */
const WORK_PER_HELPER = 2e8;
const MAX_HELPERS = 7;
const SLICES = 64;
/** A cut is dropped if no line ends this soon after it. */
const CUT_REACH = 2048;
/** After this long, a helper is taken to have died. */
const PATIENCE_MS = 60_000;

export function helpersFor(cost: number): number {
  if (cost < WORK_PER_HELPER) return 0;
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  return Math.min(MAX_HELPERS, cores - 1, Math.floor(cost / WORK_PER_HELPER));
}

/**
 * A scan of an index on disk for matches within lines, with other threads working from the far end. Helpers only
 * save time: whatever one leaves undone, for whatever reason, is scanned here, and raises its error here.
 */
export class ParallelScan {
  readonly job: ScanJob;

  constructor(file: IndexFile, syntax: Syntax, query: Query) {
    const cuts = cutsOf(query);
    const slices = cuts.length - 1;
    this.job = {
      path: file.realPath,
      descriptor: file.descriptor,
      end: file.end,
      syntax,
      report: query.report,
      cuts,
      states: new Int32Array(new SharedArrayBuffer(4 * slices)),
      counts: new Int32Array(new SharedArrayBuffer(4 * slices)),
      positions: new Float64Array(new SharedArrayBuffer(8 * slices * MATCHES_PER_SLICE)),
      lengths: new Uint32Array(new SharedArrayBuffer(4 * slices * MATCHES_PER_SLICE)),
    };
  }

  addHelpers(count: number): this {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    for (let made = 0; made < count; made++) {
      new Worker(builtPath("workers/scan.cjs"), { workerData: this.job, execArgv: [] }).on("error", () => {}).unref();
    }
    return this;
  }

  /** `scanHere` finds the matches that start in [from, to). */
  *run(progress: Progress, scanHere: (from: number, to: number) => Generator<void>): Generator<void> {
    const { job } = this;
    const { cuts, states, counts } = job;
    for (let slice = 0; slice < states.length; slice++) {
      if (!take(job, slice)) Atomics.wait(states, slice, TAKEN, PATIENCE_MS);
      if (Atomics.load(states, slice) === DONE) {
        const first = slice * MATCHES_PER_SLICE;
        progress.found.append(job.positions.subarray(first), job.lengths.subarray(first), counts[slice]);
        yield;
      } else {
        progress.next = Math.max(progress.next, cuts[slice]);
        if (progress.next < cuts[slice + 1]) yield* scanHere(progress.next, cuts[slice + 1]);
      }
    }
  }
}

function cutsOf({ corpus, from, to }: Query): number[] {
  const cuts = [from];
  for (let slice = 1; slice < SLICES; slice++) {
    const even = from + Math.floor(((to - from) * slice) / SLICES);
    const cut = even + corpus.slice(even, Math.min(to - 1, even + CUT_REACH)).indexOf(LINE_FEED) + 1;
    if (cut > Math.max(even, cuts[cuts.length - 1])) cuts.push(cut);
  }
  return [...cuts, to];
}
