import { LimitError } from "../../ds-lib/errors.js";
import type { Query } from "../query/query.js";

/** Spans in one list, and in all the lists kept for joins together, at 12 bytes each. */
export const MAX_SPANS = 32_000_000;
/** A step makes or examines one span, or reads one byte. This many take a few seconds. */
const BASE_STEPS = 200_000_000;
/** Far more than ordinary patterns take, so that only work which grows faster than the text is refused. */
const STEPS_PER_BYTE = 16;
const STEPS_PER_CHECK = 4096;

export function listsExplode(): LimitError {
  return new LimitError(
    "TOO_MANY_RESULTS",
    "too many intermediate results for the black-box executor; use pull-star, or narrow the pattern",
  );
}

/** Ends a query whose lists explode, or whose time is up. */
export class Budget {
  private steps = 0;
  private nextCheck = STEPS_PER_CHECK;
  private kept = 0;

  constructor(private readonly query: Query) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps < this.nextCheck) return;
    this.nextCheck = this.steps + STEPS_PER_CHECK;
    this.query.deadline.check();
    if (this.steps > BASE_STEPS + STEPS_PER_BYTE * this.query.corpus.length) throw listsExplode();
  }

  /** Accounts for a list that stays until the query ends. */
  keep(spans: number): void {
    this.kept += spans;
    if (this.kept > MAX_SPANS) throw listsExplode();
  }
}
