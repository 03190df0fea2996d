/** Chooses a factor, and whether to find it through the index or by scanning. Costs are in nanoseconds. */
import type { Extent } from "../../ds-lib/corpus/corpus-index.js";
import type { Costs } from "../../ds-lib/text-index/text-index.js";
import { readsBackward } from "../factors/candidate-checker.js";
import { type Factor, findFactors, literalFactor } from "../factors/factors.js";
import type { Token } from "../factors/token.js";
import { rangeFilterFor } from "../grams/range-filter.js";
import type { Query } from "../query/query.js";
import type { RangeFilter } from "../query/range-filter.js";
import { type BitmapPlan, planBitmaps } from "../scan/bitmap-plan.js";
import { designFilter, type ScanFilter } from "../scan/scan-filter.js";
import { FactorLookup } from "./factor-lookup.js";

export interface Plan {
  readonly factor: Factor;
  /** Present if candidates come from the index. */
  readonly lookup: FactorLookup | undefined;
  /** Present if the scan keeps to the ranges that this leaves. */
  readonly ranges?: RangeFilter;
  /** Present if the whole pattern is matched in bitmaps. The factor is then for the text that they leave to the DFA. */
  readonly bitmaps?: BitmapPlan;
  /** Both are estimates, for the query's whole range. */
  readonly candidates: number;
  readonly cost: number;
}

// The prices were measured on english, code, protein and DNA. Section `plans` of the benchmarks shows how well they choose.

/** Sorting a candidate and reporting it. */
const SORT_COST = 14;
/** Reporting a candidate from a bitmap. */
const ACCEPT_COST = 5;
/** A forward run over text that is in the cache, and what a backward one adds. */
const RUN_COST = 55;
const BACKWARD_RUN_COST = 60;
/** Verifying reads on both sides of a candidate, which is mostly two cache lines or blocks. */
const SEEKS_PER_CANDIDATE = 2;
/** Trying a position that no filter has passed. */
const UNFILTERED_COST = 10;
/** The cheapest filter, per byte; and setting a scan up. */
const LEAST_FILTER_COST = 0.05;
const SCAN_SETUP_COST = 20_000;
/** Segments that are asked for counts: enough to see past one odd stretch of text. In the others, a factor is taken to be as frequent. */
const SAMPLED_SEGMENTS = 3;
/** Another factor is looked up only if the best plan costs this many cursor steps for each token: a walk's usual length. */
const STEPS_WORTH_A_LOOKUP = 100;
/** Deep factors take a quarter of this to work out and look up, and seldom save all of a plan's cost. */
const WORTH_DEEP_PLANNING = 800_000;
/** The share of the best plan's cost that a rival's lookup may take. Past that, it could win only by little. */
const RIVAL_BUDGET = 0.7;
/** A lookup that ran out of budget is tried again if the scan turns out dear enough to allow this many times more. */
const RETRY_GAIN = 1.2;
/** In words and code, a pattern matches far more often than byte frequencies say: at least this share of candidates. */
const LEAST_MATCHING = 0.25;

export function leastScanCost(costs: Costs, bytes: number): number {
  return SCAN_SETUP_COST + bytes * (costs.byte + LEAST_FILTER_COST);
}

export class Planner {
  private readonly bytes: number;
  private readonly sample: Extent[] = [];
  private readonly costs: Costs;
  /** Null until it is first needed. */
  private bitmaps: BitmapPlan | undefined | null = null;
  private readonly filters = new Map<Factor, ScanFilter | undefined>();

  /** The query's range is not empty. */
  constructor(private readonly query: Query) {
    const { corpus, from, to } = query;
    this.bytes = to - from;
    for (let pick = 0; pick < SAMPLED_SEGMENTS; pick++) {
      const extent = corpus.extents[corpus.extentAt(from + ((pick + 0.5) / SAMPLED_SEGMENTS) * this.bytes)];
      if (!this.sample.some(({ segment }) => segment === extent.segment)) this.sample.push(extent);
    }
    this.costs = this.sample[0].segment.index.costs;
  }

  /** The cheapest plan. Without `useIndex`, the cheapest scan, and no index is consulted. */
  choose(useIndex: boolean): Plan {
    const { root, corpus } = this.query;
    if (useIndex && this.sample[0].segment.index.gramFilter !== undefined) {
      const ranges = rangeFilterFor(this.query);
      return ranges === undefined ? this.choose(false) : this.rangePlan(ranges);
    }
    // A plain string has one factor, and no scan for it can beat a lookup that is cheaper than reading the text.
    const literal = useIndex ? literalFactor(root) : undefined;
    const leastScan = leastScanCost(this.costs, this.bytes);
    const direct = literal && this.indexPlan(literal, leastScan);
    if (direct !== undefined && direct.cost <= leastScan) return direct;
    const shallow = this.cheapest(findFactors(root, corpus, false), useIndex, undefined);
    if (shallow.cost < WORTH_DEEP_PLANNING) return this.mayRunLong(shallow) ? this.orBitmaps(shallow) : shallow;
    if (shallow.factor.exact) return this.orBitmaps(shallow);
    const best = this.orBitmaps(shallow);
    const deep = this.cheapest(findFactors(root, corpus, true), useIndex, best);
    return deep === best ? best : this.orBitmaps(deep);
  }

  /** Whether the runs from a few candidates can add up to much of the text, since a gap takes nearly every byte. */
  private mayRunLong({ factor, candidates }: Plan): boolean {
    const { root, corpus } = this.query;
    if (factor.exact || root.kind !== "concat" || root.maxLength < Infinity) return false;
    const { frequencies } = corpus.statistics;
    return root.items.some((item) => {
      if (item.kind !== "repeat" || item.max < Infinity || item.body.kind !== "byte") return false;
      const run = 1 / Math.max(1 / this.bytes, 1 - item.body.set.shareIn(frequencies));
      return candidates * run > WORTH_DEEP_PLANNING;
    });
  }

  private orBitmaps(plan: Plan): Plan {
    if (plan.factor.exact && (plan.lookup !== undefined || this.acceptsAll(plan.factor))) return plan;
    const rival = this.bitmapPlan(plan);
    if (rival?.bitmaps === undefined) return plan;
    // A factor's price is for a short run of the DFA. Through gaps it runs longer.
    const cost = plan.cost + rival.candidates * Math.max(0, rival.bitmaps.dfaCost - RUN_COST);
    return rival.cost < cost ? rival : { ...plan, cost };
  }

  private acceptsAll(factor: Factor): boolean {
    const filter = this.filterFor(factor);
    return filter?.kind === "rows" && filter.matchLength !== undefined;
  }

  /** `other` with bitmaps in place of its candidates. Undefined if they cannot match the pattern. */
  bitmapPlan(other: Plan): Plan | undefined {
    const { bytes, costs, query } = this;
    if (this.bitmaps === null) this.bitmaps = planBitmaps(query);
    const { bitmaps } = this;
    if (bitmaps === undefined) return undefined;
    const starts = Math.max(Math.min(bytes * bitmaps.share, other.candidates), other.candidates * LEAST_MATCHING);
    const candidates = query.report === "leftmost" ? 1 / (1 / starts + bitmaps.length / bytes) : starts;
    const cost = SCAN_SETUP_COST + bytes * (costs.byte + bitmaps.cost) + candidates * bitmaps.matchCost;
    return { factor: other.factor, lookup: undefined, bitmaps, candidates, cost };
  }

  /** The filter for scanning for `factor`. */
  filterFor(factor: Factor): ScanFilter | undefined {
    if (!this.filters.has(factor))
      this.filters.set(factor, designFilter(factor, this.query.corpus.statistics, runCost(factor)));
    return this.filters.get(factor);
  }

  /** The cheapest scan, over what `filter` keeps. */
  rangePlan(filter: RangeFilter): Plan {
    const scan = this.choose(false);
    let kept = 0;
    let seen = 0;
    const sampled = new Map(this.sample.map((extent) => [extent, filter.rangesIn(extent)]));
    for (const [extent, found] of sampled) {
      for (let at = 0; at < found.length; at += 2) kept += found[at + 1] - found[at];
      seen += extent.end - extent.start;
    }
    const ranges: RangeFilter = {
      rangesIn: (extent) => sampled.get(extent) ?? filter.rangesIn(extent),
      describe: () => filter.describe(),
    };
    return { ...scan, ranges, cost: SCAN_SETUP_COST + (scan.cost * kept) / seen };
  }

  scanPlan(factor: Factor, counted?: number): Plan {
    const { bytes, costs } = this;
    const filter = this.filterFor(factor);
    const reading = SCAN_SETUP_COST + bytes * costs.byte;
    if (filter === undefined)
      return { factor, lookup: undefined, candidates: bytes, cost: reading + bytes * UNFILTERED_COST };
    // Where the index has counted the factor, only what the filter passes in excess is a guess.
    const rows = filter.kind === "rows" ? filter : undefined;
    const excess = rows?.complete ? 0 : Math.max(0, filter.share - factor.share);
    const candidates = counted === undefined ? bytes * filter.share : counted + bytes * excess;
    const checking = candidates * (rows?.matchLength ? ACCEPT_COST : runCost(factor));
    return { factor, lookup: undefined, candidates, cost: reading + bytes * filter.cost + checking };
  }

  /** Undefined if the lookups alone would cost more than `budget`. */
  indexPlan(factor: Factor, budget: number, costs?: Costs): Plan | undefined {
    const lookup = new FactorLookup(this.query, factor, costs);
    const share = this.bytes / this.sample.reduce((sum, { segment }) => sum + segment.index.length, 0);
    // A segment's hits are located and sorted whole, however few of them are in the range.
    const scale = Math.max(1, share);
    let cost = 0;
    let located = 0;
    for (const { segment } of this.sample) {
      const found = lookup.inSegment(segment, (budget - cost) / scale);
      if (found === undefined) return undefined;
      cost += found.cost * scale;
      located += lookup.expectedCandidates(found) * scale;
    }
    const verifying = factor.exact ? 0 : SEEKS_PER_CANDIDATE * this.costs.seek + runCost(factor);
    const candidates = (located * share) / scale;
    return { factor, lookup, candidates, cost: cost + located * SORT_COST + candidates * verifying };
  }

  private cheapest(factors: Factor[], useIndex: boolean, incumbent: Plan | undefined): Plan {
    const leastScan = leastScanCost(this.costs, this.bytes);
    let best = incumbent;
    const consider = (plan: Plan | undefined): void => {
      if (plan !== undefined && (best === undefined || plan.cost < best.cost)) best = plan;
    };
    const weight = (factor: Factor): number => factor.share * (factor.exact ? SORT_COST : runCost(factor));
    let previous: Factor | undefined;
    for (const factor of factors.sort((a, b) => weight(a) - weight(b))) {
      // A pattern that repeats itself has factors with the same tokens, and those have the same share.
      if (factor.share === previous?.share && haveSameSets(factor, previous)) continue;
      previous = factor;
      const toBeat = best?.cost ?? Infinity;
      if (toBeat < STEPS_WORTH_A_LOOKUP * this.costs.step * factor.tokens.length * this.sample.length) continue;
      let indexed = useIndex ? this.indexPlan(factor, Math.min(toBeat * RIVAL_BUDGET, leastScan)) : undefined;
      if (Math.min(toBeat, indexed?.cost ?? Infinity) > leastScan) {
        let scanned = this.scanPlan(factor, indexed?.candidates);
        const bitmaps = useIndex && indexed === undefined ? this.bitmapPlan(scanned) : undefined;
        const budget = Math.min(toBeat, scanned.cost, bitmaps?.cost ?? Infinity) * RIVAL_BUDGET;
        if (useIndex && indexed === undefined && budget > RETRY_GAIN * leastScan) {
          indexed = this.indexPlan(factor, budget);
          if (indexed !== undefined) scanned = this.scanPlan(factor, indexed.candidates);
        }
        consider(scanned);
      }
      consider(indexed);
    }
    return best as Plan;
  }
}

function runCost(factor: Factor): number {
  const { minLength, maxLength } = factor.prefix;
  return RUN_COST + (readsBackward(factor) ? BACKWARD_RUN_COST : (maxLength - minLength) * UNFILTERED_COST);
}

function haveSameSets({ tokens }: Factor, { tokens: others }: Factor): boolean {
  const same = ({ sets }: Token, number: number): boolean =>
    sets.length === others[number].sets.length && sets.every((set, at) => set === others[number].sets[at]);
  return tokens.length === others.length && tokens.every(same);
}
