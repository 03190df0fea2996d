import type { Program } from "../backtracking/program.js";
import type { Progress, Query } from "../query/query.js";
import type { StartChecker } from "./start-checker.js";

/** Positions between pauses. */
const CHUNK_BYTES = 16_384;

export class RangeChecker {
  constructor(
    _program: Program,
    private readonly starts: StartChecker,
    _query: Query,
    private readonly progress: Progress,
  ) {}

  /** Tries the starts in `ranges`, which are start and end in turn. */
  *check(ranges: readonly number[]): Generator<void> {
    for (let at = 0; at < ranges.length; at += 2) {
      for (let from = ranges[at]; from < ranges[at + 1]; from = Math.max(from + CHUNK_BYTES, this.progress.next)) {
        this.starts.tryRange(from, Math.min(ranges[at + 1], from + CHUNK_BYTES));
        yield;
      }
    }
  }
}
