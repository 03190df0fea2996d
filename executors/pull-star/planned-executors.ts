import type { Executor, Query } from "../query/query.js";
import { countByCursors } from "./counting.js";
import { explainPlan } from "./explain-plan.js";
import { type Plan, Planner } from "./planner.js";
import { runPlan } from "./run-plan.js";

export interface PlannedExecutor extends Executor {
  /** The nanoseconds that running the query is estimated to take. */
  cost(query: Query): number;
}

/** The executor that runs whichever plan `choose` makes. Tests and benchmarks force plans through it. */
export function plannedExecutor(choose: (planner: Planner, query: Query) => Plan): PlannedExecutor {
  return {
    run(query, progress) {
      const planner = new Planner(query);
      return runPlan(query, progress, planner, choose(planner, query));
    },
    cost: (query) => choose(new Planner(query), query).cost,
    explain(query) {
      const planner = new Planner(query);
      return explainPlan(query, planner, choose(planner, query));
    },
  };
}

export const pullStar: PlannedExecutor = {
  ...plannedExecutor((planner) => planner.choose(true)),
  count: countByCursors,
};

export const scan: PlannedExecutor = plannedExecutor((planner) => planner.choose(false));
