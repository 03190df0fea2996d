/** Times every plan that the planner could have chosen for a query, to see how good its choice is. */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { TimeoutError } from "../../ds-lib/errors.js";
import { Execution } from "../../executors/execute.js";
import { findFactors } from "../../executors/factors/factors.js";
import { lower } from "../../executors/lowering/lower.js";
import { plannedExecutor, pullStar } from "../../executors/pull-star/planned-executors.js";
import type { Executor } from "../../executors/query/query.js";
import { parsePattern } from "../../executors/syntax/parse.js";
import { medianTime } from "../measure/timing.js";

/** A forced plan is given up once it has taken this many times as long as the chosen one. */
const HOPELESS = 4;
const BUDGET_MS = 15;

/** Each factor, through the index and by a scan, and the whole in bitmaps. A forced plan does no more planning than it needs. */
function forcedExecutors(corpus: CorpusIndex, pattern: string): Executor[] {
  const root = lower(parsePattern(pattern), corpus.statistics.alphabet, false);
  const inBitmaps = plannedExecutor((planner) => {
    const scan = planner.choose(false);
    return planner.bitmapPlan(scan) ?? scan;
  });
  const byFactor = [false, true].flatMap((deep) =>
    findFactors(root, corpus, deep).flatMap((_, pick) =>
      [true, false].map((useIndex) =>
        plannedExecutor((planner, query) => {
          const factor = findFactors(query.root, corpus, deep)[pick];
          return (useIndex ? planner.indexPlan(factor, Infinity) : undefined) ?? planner.scanPlan(factor);
        }),
      ),
    ),
  );
  return [...byFactor, inBitmaps];
}

/** Milliseconds, or Infinity past `timeoutMs`. */
function timePlan(corpus: CorpusIndex, pattern: string, executor: Executor, timeoutMs?: number): number {
  try {
    return medianTime(() => {
      const execution = new Execution(corpus, parsePattern(pattern), { executor, timeoutMs });
      execution.collect();
      execution.release();
    }, BUDGET_MS);
  } catch (error) {
    if (error instanceof TimeoutError) return Infinity;
    throw error;
  }
}

/** The chosen plan's time, planning included, over that of the best forced plan. */
export function planningLoss(corpus: CorpusIndex, pattern: string): number {
  const chosen = timePlan(corpus, pattern, pullStar);
  // The allowance covers a pause of the collector, which would otherwise drop a good plan.
  const timeoutMs = HOPELESS * chosen + 5;
  const forced = forcedExecutors(corpus, pattern).map((executor) => timePlan(corpus, pattern, executor, timeoutMs));
  return chosen / Math.min(chosen, ...forced);
}
