import type { IndexFile } from "../../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { Execution } from "../../../executors/execute.js";
import type { Haystack, MatchStream } from "../../lines/haystack.js";
import type { Search } from "../../query/search.js";
import { Crew, helperLimit } from "./crew.js";
import { awaitHelper, identityOf, MATCHES_PER_SLICE, type ScanJob, take } from "./scan-job.js";

/** A thread is added for each this many nanoseconds of estimated work. */
const WORK_PER_HELPER = 1.2e8;
/** Each slice is planned anew, so it should be worth a good deal more than that. */
const WORK_PER_SLICE = 1e7;
const MAX_SLICES = 64;
/** A cut is dropped if no line ends this soon after it. */
const CUT_REACH = 2048;

/** For `Haystack.spread`. */
export function spreadScan(
  haystack: Pick<Haystack, "corpus" | "positions">,
  file: IndexFile,
  search: Search,
  execution: Execution,
  threads: number | undefined,
): MatchStream | undefined {
  const cost =
    search.request.lines && threads !== 1 && search.request.conventions.lineEnds !== "nul" ? execution.scanCost() : 0;
  const crew = Crew.of("helper");
  const helpers = !crew.paysFor(cost) ? 0 : Math.min(helperLimit(threads), Math.floor(cost / WORK_PER_HELPER));
  if (helpers === 0) return undefined;
  const scan = new ParallelScan(haystack, file, search, Math.min(MAX_SLICES, Math.ceil(cost / WORK_PER_SLICE)));
  for (let helper = 0; helper < helpers; helper++) crew.offer(helper, scan.job);
  return scan;
}

/**
 * A scan of an index on disk for matches within lines, with other threads working ahead. Whatever a helper leaves
 * undone, for whatever reason, is scanned here, and raises its error here.
 */
export class ParallelScan implements MatchStream {
  readonly job: ScanJob;
  found!: MatchStream["found"];
  private readonly corpus: CorpusIndex;
  private slice = -1;
  private floor = 0;
  private execution: Execution | undefined = undefined;

  constructor(
    { corpus, positions }: Pick<Haystack, "corpus" | "positions">,
    file: IndexFile,
    private readonly search: Search,
    wantedSlices: number,
  ) {
    const cuts = cutsOf(corpus, positions.from, positions.to, wantedSlices);
    const slices = cuts.length - 1;
    this.corpus = corpus;
    this.job = {
      path: file.realPath,
      identity: identityOf(file),
      request: search.request,
      cuts,
      front: new Int32Array(new SharedArrayBuffer(4)),
      states: new Int32Array(new SharedArrayBuffer(4 * slices)),
      counts: new Int32Array(new SharedArrayBuffer(4 * slices)),
      positions: new Float64Array(new SharedArrayBuffer(8 * slices * MATCHES_PER_SLICE)),
      lengths: new Uint32Array(new SharedArrayBuffer(4 * slices * MATCHES_PER_SLICE)),
    };
  }

  nextBatch(waiting?: () => void): boolean {
    const { job } = this;
    const { cuts, states } = job;
    while (!this.execution?.nextBatch(waiting)) {
      waiting?.();
      this.execution?.release();
      this.execution = undefined;
      const slice = ++this.slice;
      Atomics.store(job.front, 0, slice);
      if (slice >= states.length) return false;
      if (this.floor >= cuts[slice + 1]) continue;
      if (take(job, slice) || !awaitHelper(job, slice, this.search.deadline)) {
        this.execution = this.search.execute(this.corpus, { from: cuts[slice], to: cuts[slice + 1] });
        this.execution.skipTo(this.floor);
        this.found = this.execution.found;
      } else if (job.counts[slice] > 0) {
        const first = slice * MATCHES_PER_SLICE;
        const [positions, lengths] = [job.positions.subarray(first), job.lengths.subarray(first)];
        this.found = { positions, lengths, count: job.counts[slice] };
        break;
      }
    }
    return true;
  }

  skipTo(position: number): void {
    this.floor = Math.max(this.floor, position);
    this.execution?.skipTo(position);
  }

  release(): void {
    Atomics.store(this.job.front, 0, this.job.states.length);
  }
}

function cutsOf(corpus: CorpusIndex, from: number, to: number, slices: number): number[] {
  const cuts = [from];
  for (let slice = 1; slice < slices; slice++) {
    const even = from + Math.floor(((to - from) * slice) / slices);
    const cut = even + corpus.bytes(even, Math.min(to - 1, even + CUT_REACH)).indexOf(LINE_FEED) + 1;
    if (cut > Math.max(even, cuts[cuts.length - 1])) cuts.push(cut);
  }
  return [...cuts, to];
}
