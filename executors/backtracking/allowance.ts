import { LimitError } from "../../ds-lib/errors.js";
import { BACKTRACKING_STEPS, BACKTRACKING_STEPS_PER_BYTE } from "../limits/limits.js";

/** Steps that a backtracker may take: a reserve, which the text that it gets past fills again. */
export class Allowance {
  private left: number;
  private furthest = Infinity;

  constructor(
    private readonly reserve = BACKTRACKING_STEPS,
    private readonly perByte = BACKTRACKING_STEPS_PER_BYTE,
  ) {
    this.left = reserve;
  }

  /** False if there are not that many left. */
  spend(steps: number, position: number): boolean {
    const gained = Math.max(0, position - this.furthest);
    if (gained > 0 || this.furthest === Infinity) this.furthest = position;
    this.left = Math.min(this.reserve, this.left + gained * this.perByte) - steps;
    return this.left >= 0;
  }
}

export function outOfSteps(cause: string): LimitError {
  const budget = `${BACKTRACKING_STEPS.toLocaleString("en-US")} steps and ${BACKTRACKING_STEPS_PER_BYTE} for each byte`;
  const remedy = "bound or anchor its repeats, and do not nest them";
  return new LimitError(
    "STEP_BUDGET",
    `the pattern's ${cause} need more backtracking than the budget of ${budget}; ${remedy}`,
  );
}
