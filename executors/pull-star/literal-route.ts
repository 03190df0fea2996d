import type { Costs, TextIndex } from "../../ds-lib/text-index/text-index.js";
import type { Token } from "../factors/token.js";
import { type Hits, hitCost, type Lookup, type Route } from "./lookup.js";

/** Small classes are spelled out into at most this many literals. */
const MAX_LITERALS = 32;

/** For a back end without cursors: locates the spellings of the rarest stretch of a token. */
export class LiteralRoute implements Route {
  private readonly from: number = 0;
  private readonly to: number = 0;
  private readonly literals: Uint8Array[];

  constructor(
    private readonly token: Token,
    private readonly costs: Costs,
    frequencies: Float64Array,
  ) {
    const { sets } = token;
    const shares = sets.map((set) => set.shareIn(frequencies));
    let best = Infinity;
    for (let from = 0; from < sets.length; from++) {
      if (from > 0 && sets[from - 1].size === 1) continue;
      let spellings = 1;
      let share = 1;
      for (
        let to = from + 1;
        to <= sets.length && (to === from + 1 || spellings * sets[to - 1].size <= MAX_LITERALS);
        to++
      ) {
        spellings *= sets[to - 1].size;
        share *= shares[to - 1];
        // Each spelling is a search of its own, which may read as much as the others do.
        if (share * spellings ** 2 < best) [best, this.from, this.to] = [share * spellings ** 2, from, to];
      }
    }
    this.literals = sets
      .slice(this.from, this.to)
      .reduce<number[][]>((heads, { members }) => heads.flatMap((head) => members.map((byte) => [...head, byte])), [[]])
      .map((bytes) => Uint8Array.from(bytes));
  }

  lookUp(index: TextIndex, budget: number): Lookup | undefined {
    const { from, to, costs, literals } = this;
    const price = hitCost(costs, this.token.sets.length - (to - from), 0);
    const cost = literals.reduce((sum, literal) => sum + costs.step + index.estimate(literal) * price, 0);
    return cost > budget
      ? undefined
      : { cost, hits: literals.map((literal) => new LiteralHits(index, literal, from, to)) };
  }
}

/** Without cursors, the way to count is to locate. */
class LiteralHits implements Hits {
  private located: Uint32Array | undefined = undefined;

  constructor(
    private readonly index: TextIndex,
    private readonly literal: Uint8Array,
    readonly from: number,
    readonly to: number,
  ) {}

  private get positions(): Uint32Array {
    this.located ??= this.index.locate(this.literal);
    return this.located;
  }

  get count(): number {
    return this.positions.length;
  }

  locate(target: Uint32Array, at: number): void {
    target.set(this.positions, at);
  }
}
