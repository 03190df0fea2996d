/** Pull-star's plans, for a search within lines of an index on disk. See LineChecker and ParallelScan for the difference. */
import type { Token } from "../../../executors/factors/token.js";
import { FactorLookup, type SegmentLookup } from "../../../executors/pull-star/factor-lookup.js";
import { IndexSearch } from "../../../executors/pull-star/index-search.js";
import type { Hits } from "../../../executors/pull-star/lookup.js";
import { pullStar } from "../../../executors/pull-star/planned-executors.js";
import { leastScanCost, type Plan, Planner } from "../../../executors/pull-star/planner.js";
import { runPlan } from "../../../executors/pull-star/run-plan.js";
import type { Executor, Progress, Query } from "../../../executors/query/query.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import { helpersFor, ParallelScan } from "../parallel-scan/parallel-scan.js";
import type { Haystack } from "../sources/haystack.js";
import { LineChecker } from "./line-checker.js";
import type { LineKernel } from "./line-kernel.js";

/** Fewer candidates are checked before the scan would be set up. */
const MIN_CANDIDATES = 100;

/** `choose` lets tests force the plan, which then always runs through the kernel. */
export function lineExecutor(
  haystack: Pick<Haystack, "indexFile" | "lineKernel">,
  syntax: Syntax,
  choose?: (planner: Planner, query: Query) => Plan,
): Executor {
  return {
    explain: pullStar.explain,
    run(query, progress) {
      const planner = new Planner(query);
      const plan = choose?.(planner, query) ?? planner.choose(true);
      const { lookup, factor, candidates } = plan;
      const helpers = lookup === undefined && factor.tokens.length > 0 ? helpersFor(plan.cost) : 0;
      if (helpers > 0 && haystack.indexFile !== undefined) {
        const scan = new ParallelScan(haystack.indexFile, syntax, query).addHelpers(helpers);
        return scan.run(progress, (from, to) => runPlan({ ...query, from, to }, progress, planner, plan));
      }
      const literal = factor.exact && factor.tokens.every(({ sets }) => sets.every(({ size }) => size === 1));
      const kernel =
        lookup && !literal && (choose || candidates >= MIN_CANDIDATES) ? haystack.lineKernel?.() : undefined;
      return kernel ? searchLines(query, progress, planner, plan, kernel) : runPlan(query, progress, planner, plan);
    },
  };
}

function* searchLines(
  query: Query,
  progress: Progress,
  planner: Planner,
  plan: Plan,
  kernel: LineKernel,
): Generator<void> {
  const { corpus } = query;
  const { factor } = plan;
  const lookup = plan.lookup as FactorLookup;
  const { tokens } = lookup;
  const checker = new LineChecker(query, progress, factor, planner.filterFor(factor), kernel);
  const search = new IndexSearch(query, new FactorLookup(query, { ...factor, tokens, exact: false }), checker);
  for (const extent of corpus.extents) {
    const from = Math.max(extent.start, progress.next);
    const to = Math.min(extent.end, query.to);
    if (from >= to) continue;
    const { costs, length } = extent.segment.index;
    // A segment that costs as much as all of them should is left to the plain route, which may scan it.
    const found = lookup.inSegment(extent.segment, Math.max(plan.cost, leastScanCost(costs, length)));
    if (found === undefined) yield* runPlan({ ...query, from, to }, progress, planner, plan);
    else yield* search.search(extent, unchecked(found, tokens, length), from, to);
  }
}

/** Passes off hits on part of a token as hits on all of it. Checking them first would read their text twice. */
function unchecked({ hits, cost }: SegmentLookup, tokens: readonly Token[], segmentLength: number): SegmentLookup {
  const widen = (part: Hits, steps: number): Hits => ({
    from: 0,
    to: steps,
    count: part.count,
    locate(target, at) {
      part.locate(target, at);
      shift(target.subarray(at, at + part.count), part.from, Math.max(0, segmentLength - steps));
    },
  });
  return { cost, hits: hits.map((parts, token) => parts.map((part) => widen(part, tokens[token].sets.length))) };
}

function shift(keys: Uint32Array, back: number, highest: number): void {
  for (let at = 0; at < keys.length; at++) keys[at] = Math.min(highest, Math.max(0, keys[at] - back));
}
