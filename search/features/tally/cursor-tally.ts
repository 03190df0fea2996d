/**
 * A tally from cursor sizes. The automaton walks the strings that occur, and all occurrences of one string match
 * alike, so none is located. The walk begins a byte early, and ends a byte late, so that assertions can see.
 */
import { ByteSet } from "../../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import type { Costs } from "../../../ds-lib/text-index/text-index.js";
import { Nfa } from "../../../executors/automata/nfa.js";
import type { Deadline } from "../../../executors/limits/limits.js";
import type { Node } from "../../../executors/lowering/byte-tree.js";
import { needsLetters } from "../../../executors/lowering/contexts.js";
import type { Report } from "../../../executors/query/query.js";
import { CorpusCursor } from "../corpus-cursor/corpus-cursor.js";
import { ThreadStepper, type Threads } from "./threads.js";

/** Nanoseconds: making a corpus cursor, visiting an automaton state, and half of finding and hashing a match. */
const CURSOR_COST = 200;
const STATE_COST = 20;
const MATCH_COST = 20;
/** Enough cursors to get down to the first frequent match, which then pays for more. */
const FREE_CURSORS = 500;
/** Bounds the recursion. Strings this long are seldom frequent. */
const MAX_DEPTH = 1000;

/**
 * The count of each matched string, keyed as `CorpusCursor.bytes`. Undefined if cursor sizes would not be exact, or
 * once the walk has cost more than listing the matches that it has found. `allowance` scales what it may spend first.
 */
export function tallyByCursors(
  corpus: CorpusIndex,
  root: Node,
  report: Report,
  deadline: Deadline,
  allowance = 1,
): Map<string, number> | undefined {
  const { segments, statistics, straySeparators } = corpus;
  if (root.minLength === 0 || segments.length === 0 || segments.some(({ index }) => !index.cursors)) return undefined;
  const budget = allowance * freeBudget(corpus);
  const deadBytes = segments.reduce((sum, { index }) => sum + index.length, -corpus.length);
  if ((deadBytes + root.size) * STATE_COST > budget) return undefined;

  const nfa = new Nfa(root, "forward");
  // One byte has to tell all that an assertion asks.
  const beyondAscii = statistics.frequencies.some((share, byte) => byte >= 0x80 && byte < 0xff && share > 0);
  if (nfa.assertions.some((each) => straySeparators || (beyondAscii && needsLetters(each)))) return undefined;
  const walk = new Walk(corpus, nfa, report, report === "leftmost" ? leadingRun(root) : undefined, budget, deadline);
  return walk.run() ? walk.counts : undefined;
}

/** Whether listing the matches, by a plan of this price, costs less than trying a walk. */
export function isCheapToList(corpus: CorpusIndex, plan: { cost: number; candidates: number }): boolean {
  return corpus.segments.length === 0 || plan.cost + plan.candidates * MATCH_COST < freeBudget(corpus);
}

function freeBudget({ segments }: CorpusIndex): number {
  return FREE_CURSORS * (CURSOR_COST + segments.length * segments[0].index.costs.step);
}

/**
 * The class of a pattern that opens as `[a-z]+` does. Provided that no match is followed by a member, none of the
 * leftmost matches starts after one: it would have started a byte sooner.
 */
function leadingRun(root: Node): ByteSet | undefined {
  const first = root.kind === "concat" ? root.items[0] : root;
  const isRun = first.kind === "repeat" && first.min > 0 && first.max === Infinity;
  return isRun && first.body.kind === "byte" ? first.body.set : undefined;
}

/** Each method that returns a boolean gives up with false. */
class Walk {
  readonly counts = new Map<string, number>();
  private readonly stepper: ThreadStepper;
  private readonly costs: Costs;
  private readonly entry: Threads;
  /** Bytes walked before the match starts: 0 or 1. */
  private readonly lead: number;

  constructor(
    private readonly corpus: CorpusIndex,
    nfa: Nfa,
    private readonly report: Report,
    private readonly notAfter: ByteSet | undefined,
    private budget: number,
    private readonly deadline: Deadline,
  ) {
    this.stepper = new ThreadStepper(nfa, report === "leftmost");
    this.costs = corpus.segments[0].index.costs;
    this.entry = [nfa.start];
    this.lead = nfa.assertions.length > 0 || notAfter !== undefined ? 1 : 0;
  }

  run(): boolean {
    const root = CorpusCursor.root(this.corpus);
    const { alphabet } = this.corpus.statistics;
    const leads = ByteSet.where((byte) => alphabet.has(byte) && !this.notAfter?.has(byte));
    const starts = this.lead === 0 ? [root] : this.branch(root, leads);
    return starts?.every((cursor) => this.follow(cursor, this.entry, 0)) ?? false;
  }

  /** `end` is where in the cursor's string the best leftmost match so far ends, or 0. */
  private follow(cursor: CorpusCursor, threads: Threads, end: number): boolean {
    if (threads.length === 0) return end === 0 || this.settle(cursor, end, cursor.count);
    const children = this.branch(cursor, this.stepper.nextBytes(threads));
    if (children === undefined) return false;
    const depth = cursor.bytes.length;
    let rest = cursor.count;
    for (const child of children) {
      rest -= child.count;
      const next = this.stepper.step(threads, cursor.lastByte || 0, child.lastByte);
      if (next.matched && this.report !== "leftmost") this.add(child, depth, child.count);
      if (next.matched && this.report === "starts") continue;
      if (!this.follow(child, next.threads, next.matched && this.report === "leftmost" ? depth : end)) return false;
    }
    return end === 0 || rest === 0 || this.settle(cursor, end, rest);
  }

  /** Counts a leftmost match, which is right only if no other can start inside it. */
  private settle(cursor: CorpusCursor, end: number, count: number): boolean {
    const { bytes } = cursor;
    if (this.notAfter?.has(bytes.charCodeAt(end))) return false;
    this.add(cursor, end, count);
    for (let start = this.lead + 1; start < end; start++) {
      if (!this.notAfter?.has(bytes.charCodeAt(start - 1)) && !this.neverMatches(cursor, this.entry, start))
        return false;
    }
    return true;
  }

  /** Whether `threads`, about to read the cursor's string from `from` on, die at every occurrence of it. */
  private neverMatches(cursor: CorpusCursor, threads: Threads, from: number): boolean {
    const { bytes } = cursor;
    let alive = threads;
    for (let at = from; at < bytes.length; at++) {
      const next = this.stepper.step(alive, bytes.charCodeAt(at - 1), bytes.charCodeAt(at));
      if (next.matched || next.threads.length === 0) return !next.matched;
      alive = next.threads;
    }
    const children = this.branch(cursor, this.stepper.nextBytes(alive));
    return children?.every((child) => this.neverMatches(child, alive, bytes.length)) ?? false;
  }

  private add({ bytes }: CorpusCursor, end: number, count: number): void {
    const key = bytes.slice(this.lead, end);
    this.counts.set(key, (this.counts.get(key) ?? 0) + count);
    this.budget += count * (MATCH_COST + this.costs.locate);
  }

  /** The most frequent first, since they earn the most. Undefined when the budget is spent. */
  private branch(cursor: CorpusCursor, set = this.corpus.statistics.alphabet): CorpusCursor[] | undefined {
    if (this.budget < this.stepper.work * STATE_COST || cursor.bytes.length > MAX_DEPTH) return undefined;
    this.deadline.check();
    const { segments } = this.corpus;
    const children = cursor.branch(set);
    const steps = segments[0].index.cursors?.direction === "right" ? children.length + 1 : set.size;
    this.budget -= children.length * CURSOR_COST + steps * segments.length * this.costs.step;
    return children.sort((a, b) => b.count - a.count);
  }
}
