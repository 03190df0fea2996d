import { LimitError, OptionError, TimeoutError } from "../../ds-lib/errors.js";

/** UTF-16 units in one pattern. */
export const MAX_PATTERN_LENGTH = 1_000_000;
/** Groups inside groups. Several passes recurse on the tree. */
export const MAX_NESTING = 250;
/** Groups and quantifiers in one pattern: regexp-tree takes quadratic time in a long run of them. */
export const MAX_OPERATORS = 10_000;
/** States of the automaton, with counted repeats written out. */
export const MAX_COMPILED_SIZE = 2_000_000;
/** Matches held at once, at 12 bytes each. */
export const MAX_RESULTS = 50_000_000;
/** Lengths are kept in 32 bits. */
export const MAX_MATCH_BYTES = 2 ** 32 - 1;
/** The budget of a pattern with backreferences: steps in reserve, and those that each byte of progress adds to it. */
export const BACKTRACKING_STEPS = 20_000_000;
export const BACKTRACKING_STEPS_PER_BYTE = 500;

export function patternTooLarge(what: string, limit: number): LimitError {
  const message = `the pattern is too large: ${what} exceeds the limit of ${limit.toLocaleString("en-US")}; simplify or split it`;
  return new LimitError("PATTERN_TOO_LARGE", message);
}

/** A way to stop a query early: an AbortSignal, whose reason is thrown, or a function that throws when it is time. */
export type Cancel = Pick<AbortSignal, "throwIfAborted"> | (() => void);

/** The moment at which a query gives up. Long loops call `check` every millisecond or so. */
export class Deadline {
  private readonly at: number;

  constructor(
    private readonly timeoutMs = Infinity,
    private readonly cancel?: Cancel,
  ) {
    if (!(typeof timeoutMs === "number" && timeoutMs >= 0)) {
      throw new OptionError("INVALID_OPTION", `timeoutMs must be a number of at least 0, not ${String(timeoutMs)}`);
    }
    this.at = timeoutMs === Infinity ? Infinity : performance.now() + timeoutMs;
  }

  check(): void {
    const { cancel } = this;
    if (typeof cancel === "function") cancel();
    else cancel?.throwIfAborted();
    if (this.at !== Infinity && performance.now() >= this.at) {
      throw new TimeoutError("TIMEOUT", `the query timed out after ${this.timeoutMs} ms; narrow it or allow more time`);
    }
  }
}
