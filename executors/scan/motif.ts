import type { ByteSet } from "../../ds-lib/byte-set.js";
import { MAX_STEPS } from "../factors/paths.js";
import type { Node } from "../lowering/byte-tree.js";
import type { Query } from "../query/query.js";
import { MAX_BITMAPS } from "./chunks.js";
import { MARK_COSTS, shapeOf } from "./marks.js";

/** From `min` to `max` bytes of a set. */
export interface Element {
  readonly set: ByteSet;
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
  /** Whether the pattern sets no upper bound. Then `max` is a guess, which the scan checks. */
  readonly open: boolean;
}

/**
 * A whole pattern that is a row of elements, several of which vary in length: `C.{10,40}C.{10,40}W`. Its DFA needs a
 * state for each way in which the gaps can be filled, whereas bitmaps decide it at every position at once.
 */
export interface Motif {
  readonly elements: readonly Element[];
  readonly maxLength: number;
  /** Those of the elements, once each. */
  readonly sets: readonly ByteSet[];
  /** A guess at the share of positions where a match starts. */
  readonly share: number;
  /** Nanoseconds per byte of text, and per match. */
  readonly cost: number;
  readonly matchCost: number;
}

/** Nanoseconds: one pass over a bitmap, per byte of text; and following a match, in all and per byte of its gaps. */
const PASS_COST = 0.012;
const MATCH_COST = 100;
const GAP_BYTE_COST = 3;
/** Finding the set bits of the last bitmap costs as much as this many passes. */
const REPORT_PASSES = 10;
/** What an open element may be allowed beyond its minimum. Each is one less than a power of two. */
const OPEN_SPREADS = [63, 31, 15];
/** The share of positions below which a run is taken not to occur in a chunk. */
const ABSENT = 1e-6;

export function findMotif({ root, report, corpus }: Query): Motif | undefined {
  if (report === "all" || root.minLength === 0 || root.minLength === root.maxLength) return undefined;
  const elements = OPEN_SPREADS.map((spread) => elementsOf(root, spread)).find(
    (each) => each !== undefined && maxLengthOf(each) < MAX_STEPS,
  );
  if (elements === undefined) return undefined;
  const sets = [...new Set(elements.map(({ set }) => set))];
  const gaps = elements.filter(({ min, max }) => max > min).length;
  if (gaps < 2 || sets.length + gaps > MAX_BITMAPS) return undefined;

  const { alphabet, frequencies } = corpus.statistics;
  let share = 1;
  let passes = REPORT_PASSES;
  let gapBytes = 0;
  for (const { set, min, max, open } of elements.toReversed()) {
    const member = Math.min(set.shareIn(frequencies), 1 - ABSENT);
    const longestRun = Math.log(ABSENT) / Math.log(member);
    if (open && longestRun > max - min) return undefined;
    const lengths = Math.min(max - min + 1, 1 / (1 - member));
    share = Math.min(1, share * lengths) * member ** min;
    gapBytes += lengths - 1;
    passes += 1 + Math.log2(min + 1) + 3 * Math.ceil(Math.log2(Math.min(max - min, longestRun) + 1));
  }
  const marking = sets.reduce((sum, set) => sum + MARK_COSTS[shapeOf(set, alphabet)], 0);
  const costs = { cost: marking + passes * PASS_COST, matchCost: MATCH_COST + GAP_BYTE_COST * gapBytes };
  return { elements, maxLength: maxLengthOf(elements), sets, share, ...costs };
}

function elementsOf(root: Node, openSpread: number): Element[] | undefined {
  if (root.kind !== "concat") return undefined;
  const elements: Element[] = [];
  for (const item of root.items) {
    const { body, min, max, greedy } = item.kind === "repeat" ? item : { body: item, min: 1, max: 1, greedy: true };
    if (body.kind !== "byte") return undefined;
    const open = max === Infinity;
    elements.push({ set: body.set, min, max: open ? min + openSpread : max, greedy, open });
  }
  return elements;
}

function maxLengthOf(elements: readonly Element[]): number {
  return elements.reduce((sum, { max }) => sum + max, 0);
}
