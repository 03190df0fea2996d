import type { Costs, TextIndex } from "../../ds-lib/text-index.js";

/** Places where `token.sets[from, to)` occur in a segment, counted but not yet located. */
export interface Hits {
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** Writes the position of step `from` in each, from `target[at]` on. */
  locate(target: Uint32Array, at: number): void;
}

/** What one segment's index says about one token. Every occurrence within the segment is among the hits, once. */
export interface Lookup {
  readonly hits: readonly Hits[];
  /** Nanoseconds: those already spent, and those that locating and checking the hits will take. */
  readonly cost: number;
}

/** A way to look one token up, which suits every segment with the same costs. */
export interface Route {
  /** Undefined if the lookup would cost more than `budget`. */
  lookUp(index: TextIndex, budget: number): Lookup | undefined;
}

/** The price of a hit that covers its whole token, and of one for which the text must be read. */
export function hitCost({ locate, seek }: Costs, whole: boolean): number {
  return whole ? locate : locate + seek;
}
