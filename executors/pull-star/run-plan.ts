import { CandidateChecker } from "../factors/candidate-checker.js";
import { EMPTY } from "../lowering/byte-tree.js";
import type { Progress, Query } from "../query/query.js";
import { MotifScanner } from "../scan/motif-scanner.js";
import { Scanner } from "../scan/scanner.js";
import { IndexSearch } from "./index-search.js";
import { leastScanCost, type Plan, type Planner } from "./planner.js";

/** A segment is scanned after all if its lookup costs this many times both a scan and its share of the estimate. */
const MISJUDGED = 8;

export function* runPlan(query: Query, progress: Progress, planner: Planner, plan: Plan): Generator<void> {
  const { corpus, from, to } = query;
  const { factor, lookup, motif } = plan;
  if (factor.tokens.length === 0) return;
  const unfiltered = lookup === undefined && planner.filterFor(factor) === undefined;
  const checker = new CandidateChecker(query, progress, unfiltered ? EMPTY : factor.prefix);
  let scanner: Scanner | undefined;
  const scan = (start: number, end: number): Generator<void> => {
    scanner ??= new Scanner(planner.filterFor(factor), checker);
    return scanner.scan(start, end);
  };
  if (motif !== undefined) return yield* new MotifScanner(query, progress, motif).scan(scan);

  const headEnd = lookup === undefined ? to : from + headToScan(query, plan);
  if (headEnd > from) yield* scan(from, headEnd);
  if (lookup !== undefined) {
    const search = new IndexSearch(query, lookup, checker);
    for (let number = corpus.extentAt(headEnd); number < corpus.extents.length; number++) {
      const extent = corpus.extents[number];
      if (extent.start >= to) break;
      const start = Math.max(extent.start, headEnd, progress.next);
      const end = Math.min(extent.end, to);
      if (start >= end) continue;
      const { costs, length } = extent.segment.index;
      const budget = MISJUDGED * Math.max(leastScanCost(costs, length), (plan.cost * length) / (to - from));
      const found = lookup.inSegment(extent.segment, budget);
      yield* found === undefined ? scan(start, end) : search.search(extent, found, start, end);
    }
  }
  checker.finish();
}

/** The index locates a whole segment's hits at once. If a few of many are wanted, a short scan should find them sooner. */
function headToScan({ corpus, from, to, wanted }: Query, plan: Plan): number {
  if (wanted >= plan.candidates) return 0;
  const { costs, length } = corpus.extents[corpus.extentAt(from)].segment.index;
  const expected = Math.ceil((4 * (to - from) * wanted) / plan.candidates);
  const firstSegmentCost = plan.cost * Math.min(1, length / (to - from));
  return leastScanCost(costs, expected) < firstSegmentCost ? Math.min(expected, to - from) : 0;
}
