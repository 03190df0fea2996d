import type { Costs, TextIndex } from "../../ds-lib/text-index/text-index.js";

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

/** Testing one byte of a hit whose text is at hand. */
const STEP_CHECK_COST = 2;

/**
 * The price of a hit that leaves `unchecked` steps of its token to be tested in the text. The rarest are tested
 * first, so mostly the share that is `surviving` in the end pays for the rest.
 */
export function hitCost({ locate, seek }: Costs, unchecked: number, surviving: number): number {
  return unchecked === 0 ? locate : locate + seek + STEP_CHECK_COST * unchecked * surviving;
}
