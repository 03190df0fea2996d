import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { Costs, Cursor, CursorIndex, TextIndex } from "../../ds-lib/text-index.js";
import { dampen, shareOf, type Token } from "../factors/token.js";
import { type Hits, hitCost, type Lookup, type Route } from "./lookup.js";

/** One move of a cursor over `sets[from, to)` of a token: a run of single bytes, or one class. */
interface Leg {
  readonly from: number;
  readonly to: number;
  readonly set: ByteSet;
  /** The share of strings that get past it. */
  readonly share: number;
  /** A cursor with no more hits than this stops before the leg: reading the text at each is cheaper than going on. */
  stopSize: number;
}

/** The share of a lookup's cost within which a rival walk must stay, its own hits included. */
const RIVAL_BUDGET = 0.5;

/**
 * Grows a token on the cursor, only into strings that occur. It enters the token where that looks cheapest, and each
 * branch goes on for as long as its exact size says that extending beats checking.
 */
export class CursorRoute implements Route {
  /** In the order walked. */
  private readonly legs: readonly Leg[];
  /** The walk over the whole token, if it is worth a try although `legs` looked cheaper. */
  private readonly rival: readonly Leg[] | undefined;
  private readonly bytes: Uint8Array;

  constructor(
    private readonly token: Token,
    direction: CursorIndex["direction"],
    private readonly costs: Costs,
    textLength: number,
    frequencies: Float64Array,
  ) {
    const legs = legsOf(token, frequencies);
    if (direction === "left") legs.reverse();
    this.legs = legs.length > 1 ? legs.slice(cheapestEntry(legs, costs, textLength)) : legs;
    setStopSizes(this.legs, costs, this.legs.length === legs.length);
    // Few of the strings that classes allow really occur, so where one hit costs many steps the guess is often wrong.
    if (this.legs.length < legs.length && hitCost(costs, false) > costs.step) {
      this.rival = legs.map((leg) => ({ ...leg }));
      setStopSizes(this.rival, costs, true);
    }
    this.bytes = new Uint8Array(token.sets.length);
    for (let at = 0; at < token.sets.length; at++) this.bytes[at] = token.sets[at].members[0];
  }

  lookUp(index: TextIndex, budget: number): Lookup | undefined {
    const cursors = index.cursors as CursorIndex;
    const found = this.follow(this.legs, cursors, budget);
    if (this.rival === undefined) return found;
    return this.follow(this.rival, cursors, RIVAL_BUDGET * (found?.cost ?? budget)) ?? found;
  }

  private follow(legs: readonly Leg[], cursors: CursorIndex, budget: number): Lookup | undefined {
    const { bytes, costs, token } = this;
    const spanOf = (walked: number): [from: number, to: number] => [
      Math.min(legs[0].from, legs[walked - 1].from),
      Math.max(legs[0].to, legs[walked - 1].to),
    ];
    const [first, last] = spanOf(legs.length);
    const finalCost = hitCost(costs, last - first === token.sets.length);
    const partialCost = hitCost(costs, false);
    /** By the number of legs walked: the rank ranges that stopped there, as start and end in turn. */
    const stopped: number[][] = [];
    let cost = 0;

    const walk = (cursor: Cursor, walked: number): void => {
      cost += costs.step;
      if (cost > budget) return;
      const size = cursor.end - cursor.start;
      if (walked === legs.length || size <= legs[walked].stopSize) {
        cost += size * (walked === legs.length ? finalCost : partialCost);
        stopped[walked] ??= [];
        const ranges = stopped[walked];
        if (ranges.length > 0 && ranges[ranges.length - 1] === cursor.start) ranges[ranges.length - 1] = cursor.end;
        else ranges.push(cursor.start, cursor.end);
        return;
      }
      const { from, to, set } = legs[walked];
      if (set.size > 1) cursors.branch(cursor, set, (child) => walk(child, walked + 1));
      else {
        const child = cursors.extend(cursor, bytes, from, to);
        if (child === undefined) cost += costs.step;
        else walk(child, walked + 1);
      }
    };
    walk(cursors.root(), 0);
    if (cost > budget) return undefined;

    const hits: Hits[] = [];
    stopped.forEach((ranges, walked) => {
      hits.push(new RankHits(cursors, ranges, ...spanOf(walked)));
    });
    return { hits, cost };
  }
}

class RankHits implements Hits {
  readonly count: number = 0;

  constructor(
    private readonly cursors: CursorIndex,
    private readonly ranges: readonly number[],
    readonly from: number,
    readonly to: number,
  ) {
    for (let at = 0; at < ranges.length; at += 2) this.count += ranges[at + 1] - ranges[at];
  }

  locate(target: Uint32Array, first: number): void {
    const { ranges, cursors } = this;
    for (let at = 0, next = first; at < ranges.length; at += 2) {
      cursors.locateRanks(ranges[at], ranges[at + 1], target, next);
      next += ranges[at + 1] - ranges[at];
    }
  }
}

function legsOf({ sets }: Token, frequencies: Float64Array): Leg[] {
  const legs: Leg[] = [];
  for (let from = 0, to = 1; from < sets.length; from = to++) {
    const set = sets[from];
    let share = shareOf(set, frequencies);
    while (set.size === 1 && to < sets.length && sets[to].size === 1) share *= frequencies[sets[to++].members[0]];
    legs.push({ from, to, set, share, stopSize: 0 });
  }
  return legs;
}

/** The leg from which a walk, stopped at its best depth, is guessed to cost least. */
function cheapestEntry(legs: readonly Leg[], costs: Costs, textLength: number): number {
  let best = 0;
  let bestCost = Infinity;
  for (let entry = 0; entry < legs.length; entry++) {
    let cursors = 1;
    let hits = textLength;
    let walking = 0;
    for (let at = entry; at < legs.length && walking < bestCost; at++) {
      cursors = Math.min(cursors * legs[at].set.size, hits);
      hits *= dampen(legs[at].share);
      walking += cursors * costs.step;
      const cost = walking + hits * hitCost(costs, entry === 0 && at === legs.length - 1);
      if (cost < bestCost) {
        best = entry;
        bestCost = cost;
      }
    }
  }
  return best;
}

/** A class that removes little may still lead to one that removes much, so each leg looks at every later stop. */
function setStopSizes(legs: readonly Leg[], costs: Costs, coverToken: boolean): void {
  const stopCost = hitCost(costs, false);
  for (let first = 1; first < legs.length; first++) {
    if (legs[first].set.size === 1) continue;
    let breakEven = Infinity;
    let cursors = 1;
    let share = 1;
    let walking = 0;
    for (let at = first; at < legs.length && walking < breakEven * stopCost; at++) {
      cursors *= legs[at].set.size;
      share *= legs[at].share;
      walking += cursors * costs.step;
      const saving = stopCost - share * hitCost(costs, coverToken && at === legs.length - 1);
      if (saving > 0) breakEven = Math.min(breakEven, walking / saving);
    }
    legs[first].stopSize = breakEven;
  }
}
