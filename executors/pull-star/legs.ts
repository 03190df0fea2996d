/** Cuts a token into the moves of a cursor, and guesses from byte frequencies where to begin and when to stop. */
import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { Costs } from "../../ds-lib/text-index/text-index.js";
import { dampen, type Token } from "../factors/token.js";
import { hitCost } from "./lookup.js";

/** One move of a cursor over `sets[from, to)` of a token: a run of single bytes, or one class. */
export interface Leg {
  readonly from: number;
  readonly to: number;
  readonly set: ByteSet;
  /** The share of strings that get past it, guessed. */
  readonly share: number;
  /** A cursor with no more hits than this stops before the leg: reading the text at each is cheaper than going on. */
  stopSize: number;
  /** The price of a hit that stops after the leg. */
  readonly hitCost: number;
}

/** All legs of a token in the order in which a cursor takes them, its length, and the product of their shares. */
export interface Legs {
  readonly legs: readonly Leg[];
  readonly steps: number;
  readonly share: number;
}

export function legsOf({ sets }: Token, direction: "left" | "right", frequencies: Float64Array): Legs {
  const legs: Leg[] = [];
  let share = 1;
  for (let from = 0, to = 1; from < sets.length; from = to++) {
    const set = sets[from];
    let passing = set.shareIn(frequencies);
    while (set.size === 1 && to < sets.length && sets[to].size === 1) passing *= frequencies[sets[to++].members[0]];
    legs.push({ from, to, set, share: dampen(passing), stopSize: 0, hitCost: 0 });
    share *= dampen(passing);
  }
  return { legs: direction === "left" ? legs.reverse() : legs, steps: sets.length, share };
}

/** The leg from which a walk, stopped at its best depth, is guessed to cost least. */
export function cheapestEntry(whole: Legs, costs: Costs, textLength: number): { entry: number; cost: number } {
  const { legs } = whole;
  let best = 0;
  let bestCost = Infinity;
  for (let entry = 0; entry < legs.length; entry++) {
    let cursors = 1;
    let share = 1;
    let unchecked = whole.steps;
    let walking = 0;
    for (let at = entry; at < legs.length && walking < bestCost; at++) {
      const leg = legs[at];
      cursors = Math.min(cursors * leg.set.size, share * textLength);
      share *= leg.share;
      unchecked -= leg.to - leg.from;
      walking += cursors * costs.step;
      const cost = walking + share * textLength * hitCost(costs, unchecked, share > 0 ? whole.share / share : 0);
      if (cost < bestCost) {
        best = entry;
        bestCost = cost;
      }
    }
  }
  return { entry: best, cost: bestCost };
}

/**
 * The legs from `entry` on, with their prices. A class that removes little may still lead to one that removes much,
 * so each leg looks at every later stop.
 */
export function priceLegs(whole: Legs, entry: number, costs: Costs): Leg[] {
  const legs: Leg[] = [];
  let unchecked = whole.steps;
  let surviving = whole.share;
  for (let at = entry; at < whole.legs.length; at++) {
    const { from, to, set, share } = whole.legs[at];
    unchecked -= to - from;
    surviving = surviving > 0 ? surviving / share : 0;
    legs.push({ from, to, set, share, stopSize: 0, hitCost: hitCost(costs, unchecked, surviving) });
  }
  for (let first = 1; first < legs.length; first++) {
    const stopCost = legs[first - 1].hitCost;
    let breakEven = Infinity;
    let cursors = 1;
    let share = 1;
    let walking = 0;
    for (let at = first; at < legs.length && walking < breakEven * stopCost; at++) {
      cursors *= legs[at].set.size;
      share *= legs[at].share;
      walking += cursors * costs.step;
      const saving = stopCost - share * legs[at].hitCost;
      if (saving > 0) breakEven = Math.min(breakEven, walking / saving);
    }
    legs[first].stopSize = breakEven;
  }
  return legs;
}
