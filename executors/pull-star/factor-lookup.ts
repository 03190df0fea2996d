import type { Segment } from "../../ds-lib/corpus/segment.js";
import type { Costs } from "../../ds-lib/text-index/text-index.js";
import type { Factor } from "../factors/factors.js";
import { dampen, type Token } from "../factors/token.js";
import type { Query } from "../query/query.js";
import { CursorRoute } from "./cursor-route.js";
import { LiteralRoute } from "./literal-route.js";
import type { Hits, Route } from "./lookup.js";

/** What one segment's index says about a factor. */
export interface SegmentLookup {
  /** By token. */
  readonly hits: readonly (readonly Hits[])[];
  /** Nanoseconds to walk, locate and check against the tokens. */
  readonly cost: number;
}

/** Looks a factor up in segments, each at most once: the planner's counts are the executor's first step. */
export class FactorLookup {
  /** For reports other than leftmost, shortest first. */
  readonly tokens: readonly Token[];
  private readonly routes = new Map<Costs, Route[]>();
  private readonly lookups = new Map<Segment, SegmentLookup>();

  /** `costs` replaces those of the back end. */
  constructor(
    private readonly query: Query,
    readonly factor: Factor,
    private readonly costs?: Costs,
  ) {
    const byLength = factor.exact && query.report !== "leftmost";
    this.tokens = byLength ? factor.tokens.toSorted((a, b) => a.matchLength - b.matchLength) : factor.tokens;
  }

  /** Undefined if it would cost more than `budget`, or if a token is empty and so occurs everywhere. */
  inSegment(segment: Segment, budget: number): SegmentLookup | undefined {
    const known = this.lookups.get(segment);
    if (known !== undefined) return known;
    const { index } = segment;
    const costs = this.costs ?? index.costs;
    const routes = this.routes.get(costs) ?? [];
    this.routes.set(costs, routes);
    const hits: (readonly Hits[])[] = [];
    let cost = 0;
    for (const token of this.tokens) {
      if (token.sets.length === 0) return undefined;
      this.query.deadline.check();
      routes[hits.length] ??= this.routeFor(token, segment, costs);
      const lookup = routes[hits.length].lookUp(index, budget - cost);
      if (lookup === undefined) return undefined;
      hits.push(lookup.hits);
      cost += lookup.cost;
    }
    const found = { hits, cost };
    this.lookups.set(segment, found);
    return found;
  }

  /** How many of the hits are likely to be occurrences of their whole token. */
  expectedCandidates({ hits }: SegmentLookup): number {
    const { frequencies } = this.query.corpus.statistics;
    let expected = 0;
    this.tokens.forEach(({ sets }, token) => {
      for (const { from, to, count } of hits[token]) {
        let share = 1;
        for (let step = 0; step < sets.length; step++)
          if (step < from || step >= to) share *= sets[step].shareIn(frequencies);
        expected += count * dampen(share);
      }
    });
    return expected;
  }

  private routeFor(token: Token, { index }: Segment, costs: Costs): Route {
    const { frequencies } = this.query.corpus.statistics;
    return index.cursors === undefined
      ? new LiteralRoute(token, costs, frequencies)
      : new CursorRoute(token, index.cursors.direction, costs, frequencies);
  }
}
