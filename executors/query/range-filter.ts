import type { Extent } from "../../ds-lib/corpus/corpus-index.js";

/**
 * What an index that knows only roughly where things are says about a pattern. Every match has at least one byte in
 * some range, though it may start and end outside. A filter may keep too much, never too little.
 */
export interface RangeFilter {
  /** Corpus positions, as start and end in turn: ascending, disjoint and inside `extent`. */
  rangesIn(extent: Extent): ArrayLike<number>;
  /** What a kept range holds, for people. */
  describe(): string;
}
