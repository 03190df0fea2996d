import { END, type Tokens } from "./tokens.js";
import type { UnitSuffixes } from "./unit-suffixes.js";

/** The suffixes of ranks [rank, rank + count) begin with the same `length` units. `first` is the earliest's name. */
export interface Interval {
  readonly rank: number;
  readonly count: number;
  readonly length: number;
  readonly first: number;
}

interface Wanted {
  readonly minLength: number;
  readonly minCount: number;
  /** If given, a repeat needs a copy before this symbol and a copy from it on. */
  readonly divide: number | undefined;
}

/**
 * Visits each repeat that cannot be made a unit longer, on either side, without losing a copy. Those that cannot on
 * the right are the intervals of the LCP array (Abouelhoda, Kurtz and Ohlebusch, 2004), found with one stack.
 */
export function visitMaximalRepeats(
  { symbols, stride }: Tokens,
  { suffixes, shared }: UnitSuffixes,
  { minLength, minCount, divide }: Wanted,
  visit: (repeat: Interval) => void,
): void {
  const followSameUnit = (one: number, other: number): boolean =>
    Math.min(one, other) > 0 &&
    symbols[one - 1] !== END &&
    symbols[one - 1] === symbols[other - 1] &&
    symbols[one - stride] === symbols[other - stride];
  /** The open intervals, from the outermost. */
  const [ranks, lengths, firsts] = [[0], [0], [0]];
  /** The last ranks that differ from the one before them in the unit that they follow, and in their side. */
  let lastVaried = 0;
  let lastCrossed = divide === undefined ? Infinity : 0;
  for (let next = 1; next <= suffixes.length; next++) {
    const common = next < suffixes.length ? shared[suffixes[next]] : 0;
    const length = common < minLength ? 0 : common;
    let rank = next - 1;
    let first = suffixes[rank];
    while (lengths[lengths.length - 1] > length) {
      rank = ranks.pop() as number;
      first = Math.min(first, firsts.pop() as number);
      const repeat = { rank, count: next - rank, length: lengths.pop() as number, first };
      if (lastVaried > rank && lastCrossed > rank && repeat.count >= minCount) visit(repeat);
    }
    if (length === 0) continue;
    const top = lengths.length - 1;
    if (lengths[top] === length) firsts[top] = Math.min(firsts[top], first);
    else {
      ranks.push(rank);
      lengths.push(length);
      firsts.push(first);
    }
    if (!followSameUnit(suffixes[next - 1], suffixes[next])) lastVaried = next;
    if (divide !== undefined && suffixes[next - 1] < divide !== suffixes[next] < divide) lastCrossed = next;
  }
}
