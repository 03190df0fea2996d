import type { CandidateChecker } from "../factors/candidate-checker.js";
import type { CandidateSource } from "../query/candidate-source.js";
import type { Query } from "../query/query.js";
import type { FactorLookup } from "./factor-lookup.js";
import { IndexSearch } from "./index-search.js";
import { leastScanCost, type Plan } from "./planner.js";

/** A segment is scanned after all if its lookup costs this many times both a scan and its share of the estimate. */
const MISJUDGED = 8;
/** Matches come in clusters, so a scan for the first few reads this many times the text that should hold them. */
const HEAD_ALLOWANCE = 4;

/** Takes a factor's candidates from the index of each segment, or from a scan where that turns out to be quicker. */
export class IndexCandidates implements CandidateSource {
  private scanner: CandidateSource | undefined = undefined;

  constructor(
    private readonly query: Query,
    private readonly plan: Plan,
    private readonly lookup: FactorLookup,
    private readonly checker: CandidateChecker,
    private readonly newScanner: () => CandidateSource,
  ) {}

  *search(from: number, to: number): Generator<void> {
    const { query, lookup, checker } = this;
    const { corpus } = query;
    const headEnd = from + this.headToScan(from, to);
    if (headEnd > from) yield* this.scan(from, headEnd);
    const search = new IndexSearch(query, lookup, checker);
    for (let number = corpus.extentAt(headEnd); number < corpus.extents.length; number++) {
      const extent = corpus.extents[number];
      if (extent.start >= to) break;
      const start = Math.max(extent.start, headEnd, checker.progress.next);
      const end = Math.min(extent.end, to);
      if (start >= end) continue;
      const { costs, length } = extent.segment.index;
      const budget = MISJUDGED * Math.max(leastScanCost(costs, length), (this.plan.cost * length) / (to - from));
      const found = lookup.inSegment(extent.segment, budget);
      yield* found === undefined ? this.scan(start, end) : search.search(extent, found, start, end);
    }
  }

  private scan(from: number, to: number): Generator<void> {
    this.scanner ??= this.newScanner();
    return this.scanner.search(from, to);
  }

  /** The index locates a whole segment's hits at once. If a few of many are wanted, a short scan finds them sooner. */
  private headToScan(from: number, to: number): number {
    const { corpus, wanted } = this.query;
    const { candidates, cost } = this.plan;
    if (wanted >= candidates) return 0;
    const { costs, length } = corpus.extents[corpus.extentAt(from)].segment.index;
    const expected = Math.ceil((HEAD_ALLOWANCE * (to - from) * wanted) / candidates);
    const firstSegmentCost = cost * Math.min(1, length / (to - from));
    return leastScanCost(costs, expected) < firstSegmentCost ? Math.min(expected, to - from) : 0;
  }
}
