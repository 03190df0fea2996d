import type { Costs, Cursor, CursorIndex, TextIndex } from "../../ds-lib/text-index/text-index.js";
import type { Token } from "../factors/token.js";
import { cheapestEntry, type Leg, type Legs, legsOf, priceLegs } from "./legs.js";
import { type Hits, hitCost, type Lookup, type Route } from "./lookup.js";

/** Another entry is tried if a walk costs this many times its guess, and at least this many cursor steps. */
const SURPRISE = 3;
const STEPS_WORTH_A_RETRY = 60;
/** The share of a walk's cost within which a rival must stay, its own hits included. */
const RIVAL_BUDGET = 0.5;

/**
 * Grows a token on the cursor, only into strings that occur. It enters the token where that looks cheapest, and each
 * branch goes on for as long as its exact size says that extending beats checking.
 */
export class CursorRoute implements Route {
  private readonly whole: Legs;
  private readonly bytes: Uint8Array;
  /** Settled by the first walk that ends within its budget. */
  private legs: readonly Leg[] | undefined = undefined;

  constructor(
    token: Token,
    direction: CursorIndex["direction"],
    private readonly costs: Costs,
    frequencies: Float64Array,
  ) {
    const { sets } = token;
    this.whole = legsOf(token, direction, frequencies);
    this.bytes = new Uint8Array(sets.length);
    for (let at = 0; at < sets.length; at++) this.bytes[at] = sets[at].members[0];
  }

  lookUp(index: TextIndex, budget: number): Lookup | undefined {
    const walk = this.legs === undefined ? this.explore(index, budget) : this.walk(index, this.legs, budget);
    if (walk.cost > budget) return undefined;
    this.legs = walk.legs;
    return { hits: walk.hits(), cost: walk.cost };
  }

  /** Byte frequencies cannot tell that "lock" is common in some text. A walk does, and then a longer one may pay. */
  private explore(index: TextIndex, budget: number): Walk {
    const { whole, costs } = this;
    if (whole.legs.length === 1) return this.walk(index, priceLegs(whole, 0, costs), budget);
    const guess = cheapestEntry(whole, costs, index.length);
    let best = this.walk(index, priceLegs(whole, guess.entry, costs), budget);
    if (best.cost < STEPS_WORTH_A_RETRY * costs.step) return best;
    const rivals = new Set<number>();
    // Few of the strings that classes allow really occur, so where one hit costs many steps, try the whole token.
    if (hitCost(costs, 1, 0) > costs.step) rivals.add(0);
    const surprise = best.cost / guess.cost;
    if (surprise > SURPRISE) rivals.add(cheapestEntry(whole, costs, index.length * surprise ** 2).entry);
    rivals.delete(guess.entry);
    for (const entry of rivals) {
      const allowed = Math.min(budget, RIVAL_BUDGET * best.cost);
      const rival = this.walk(index, priceLegs(whole, entry, costs), allowed);
      if (rival.cost <= allowed) best = rival;
    }
    return best;
  }

  private walk(index: TextIndex, legs: readonly Leg[], budget: number): Walk {
    const cursors = index.cursors as CursorIndex;
    const walk = new Walk(cursors, legs, this.bytes, this.costs.step, budget);
    walk.from(cursors.root(), 0);
    return walk;
  }
}

class Walk {
  /** By the last leg walked: the rank ranges that stopped there, as start and end in turn. */
  private readonly stopped: (number[] | undefined)[] = [];
  cost = 0;

  constructor(
    private readonly cursors: CursorIndex,
    readonly legs: readonly Leg[],
    private readonly bytes: Uint8Array,
    private readonly stepCost: number,
    private readonly budget: number,
  ) {}

  from(cursor: Cursor, leg: number): void {
    const { from, to, set } = this.legs[leg];
    if (set.size > 1) {
      this.cursors.branch(cursor, set, (child) => this.arrive(child, leg));
      return;
    }
    const child = this.cursors.extend(cursor, this.bytes, from, to);
    if (child === undefined) this.cost += this.stepCost;
    else this.arrive(child, leg);
  }

  hits(): Hits[] {
    const { legs, stopped } = this;
    const hits: Hits[] = [];
    for (let leg = 0; leg < stopped.length; leg++) {
      const ranges = stopped[leg];
      const { from, to } = legs[leg];
      if (ranges) hits.push(new RankHits(this.cursors, ranges, Math.min(legs[0].from, from), Math.max(legs[0].to, to)));
    }
    return hits;
  }

  private arrive(cursor: Cursor, leg: number): void {
    const { legs, stopped } = this;
    const { start, end } = cursor;
    this.cost += this.stepCost;
    if (this.cost > this.budget) return;
    if (leg + 1 < legs.length && end - start > legs[leg + 1].stopSize) {
      this.from(cursor, leg + 1);
      return;
    }
    this.cost += (end - start) * legs[leg].hitCost;
    while (stopped.length <= leg) stopped.push(undefined);
    const ranges = stopped[leg];
    if (ranges === undefined) stopped[leg] = [start, end];
    else if (ranges[ranges.length - 1] === start) ranges[ranges.length - 1] = end;
    else ranges.push(start, end);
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
