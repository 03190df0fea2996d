/** What the threads of one scan share. The text is cut into slices of whole lines, and each is scanned by one thread. */
import type { Report } from "../../../executors/query/query.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";

/** The states of a slice. A helper frees one that it cannot finish. */
export const FREE = 0;
export const TAKEN = 1;
export const DONE = 2;

/** Room for each slice's matches. Where there are more, printing them takes longer than finding them. */
export const MATCHES_PER_SLICE = 1 << 15;

export interface ScanJob {
  /** The index, the descriptor that it is open under, and `IndexFile.end` as of then. */
  readonly path: string;
  readonly descriptor: number;
  readonly end: number;
  readonly syntax: Syntax;
  readonly report: Report;
  /** Slice n is corpus positions [cuts[n], cuts[n + 1]). */
  readonly cuts: readonly number[];
  /** By slice. */
  readonly states: Int32Array;
  readonly counts: Int32Array;
  /** Slice n's matches begin at `n * MATCHES_PER_SLICE`. Pages that are never written cost nothing. */
  readonly positions: Float64Array;
  readonly lengths: Uint32Array;
}

export function take({ states }: ScanJob, slice: number): boolean {
  return Atomics.compareExchange(states, slice, FREE, TAKEN) === FREE;
}
