import type { Executor, Query } from "../query/query.js";
import { countByCursors } from "./counting.js";
import { explainPlan } from "./explain-plan.js";
import { type Plan, Planner } from "./planner.js";
import { runPlan } from "./run-plan.js";

export interface PlannedExecutor extends Executor {
  /** What running the query is guessed to take: nanoseconds, and places to verify. */
  estimate(query: Query): Pick<Plan, "cost" | "candidates">;
  /** The nanoseconds of a plan that reads through its range, so that parts of that can run apart. 0 for a lookup. */
  scanCost(query: Query): number;
}

/** The executor that runs whichever plan `choose` makes. Tests and benchmarks force plans through it. */
export function plannedExecutor(choose: (planner: Planner, query: Query) => Plan): PlannedExecutor {
  const estimated = new WeakMap<Query, { planner: Planner; plan: Plan }>();
  const planned = (query: Query): { planner: Planner; plan: Plan } => {
    const known = estimated.get(query);
    if (known !== undefined) return known;
    const planner = new Planner(query);
    return { planner, plan: choose(planner, query) };
  };
  const estimate = (query: Query): Plan => {
    const made = planned(query);
    estimated.set(query, made);
    return made.plan;
  };
  return {
    run(query, progress) {
      const { planner, plan } = planned(query);
      return runPlan(query, progress, planner, plan);
    },
    explain(query) {
      const { planner, plan } = planned(query);
      return explainPlan(query, planner, plan);
    },
    estimate,
    scanCost(query) {
      const { lookup, factor, cost } = estimate(query);
      return lookup === undefined && factor.tokens.length > 0 ? cost : 0;
    },
  };
}

export const pullStar: PlannedExecutor = {
  ...plannedExecutor((planner) => planner.choose(true)),
  count: countByCursors,
};

export const scan: PlannedExecutor = plannedExecutor((planner) => planner.choose(false));
