import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { StartFinder } from "../automata/start-finder.js";
import { Verifier } from "../automata/verifier.js";
import type { Progress, Query } from "../query.js";
import type { Factor } from "./factors.js";

/** Places where a factor's tokens may occur: `keys[from, to)`, ascending, each `(position - base) << tagBits | tag`. */
export interface Candidates {
  readonly keys: Uint32Array;
  readonly from: number;
  readonly to: number;
  readonly base: number;
  readonly tagBits: number;
  /** If the candidates are known to be matches: the length for each tag. Lower tags are preferred, or shorter. */
  readonly lengths: readonly number[] | undefined;
}

/** If the prefix's length varies by no more than this, trying each start is cheaper than reading backward. */
const FEW_STARTS = 8;

export function readsBackward({ prefix }: Factor): boolean {
  return prefix.maxLength - prefix.minLength > FEW_STARTS;
}

/** Turns the candidates of a factor, given in order, into matches. The automata are built only if one needs them. */
export class CandidateChecker {
  readonly window: TextWindow;
  private builtVerifier: Verifier | undefined = undefined;
  private startFinder: StartFinder | undefined = undefined;

  constructor(
    private readonly query: Query,
    readonly progress: Progress,
    private readonly factor: Factor,
  ) {
    this.window = new TextWindow(query.corpus);
  }

  private get verifier(): Verifier {
    this.builtVerifier ??= new Verifier(this.query, this.progress, this.window);
    return this.builtVerifier;
  }

  check(candidates: Candidates): void {
    if (candidates.from === candidates.to) return;
    if (candidates.lengths === undefined) this.verify(candidates);
    else if (this.query.report === "all" && candidates.tagBits > 0) this.acceptAll(candidates, candidates.lengths);
    else this.acceptFirst(candidates, candidates.lengths);
  }

  /** Takes every position from `progress.next` up to `to` as a start. */
  checkEverything(to: number): void {
    this.verifier.tryUpTo(to);
  }

  /** Finds the matches that start before the query's range ends, but have their token beyond it. */
  finish(): void {
    const { to, corpus } = this.query;
    if (this.factor.prefix.maxLength > 0 && to < corpus.length && this.progress.next < to) this.tryStartsBefore(to, to);
  }

  private acceptFirst({ keys, from, to, base, tagBits }: Candidates, lengths: readonly number[]): void {
    const { progress } = this;
    const { found } = progress;
    found.reserve(to - from);
    const { positions, lengths: foundLengths } = found;
    const tagMask = (1 << tagBits) - 1;
    const overlapping = this.query.report !== "leftmost";
    let count = found.count;
    // Relative to `base`, and clamped to stay a small integer.
    let next = Math.min(Math.max(progress.next - base, 0), 0x3fffffff) | 0;
    for (let at = from; at < to; at++) {
      const start = (keys[at] >>> tagBits) | 0;
      if (start < next) continue;
      const length = lengths[keys[at] & tagMask];
      positions[count] = base + start;
      foundLengths[count++] = length;
      next = overlapping ? start + 1 : start + length;
    }
    if (count > found.count) progress.next = base + next;
    found.count = count;
  }

  private acceptAll({ keys, from, to, base, tagBits }: Candidates, lengths: readonly number[]): void {
    const { progress } = this;
    let lastStart = -1;
    let lastLength = -1;
    for (let at = from; at < to; at++) {
      const start = base + (keys[at] >>> tagBits);
      const length = lengths[keys[at] & ((1 << tagBits) - 1)];
      if (start >= progress.next && (start !== lastStart || length !== lastLength)) progress.found.push(start, length);
      lastStart = start;
      lastLength = length;
    }
    progress.next = Math.max(progress.next, lastStart + 1);
  }

  private verify({ keys, from, to, base, tagBits }: Candidates): void {
    const { progress, verifier, window } = this;
    const { minLength, maxLength } = this.factor.prefix;
    const { wanted, root } = this.query;
    for (let at = from; at < to && progress.found.count < wanted; at++) {
      const candidate = base + (keys[at] >>> tagBits);
      const latest = candidate - minLength;
      if (latest < progress.next) continue;
      if (minLength !== maxLength) this.tryStartsBefore(candidate, latest + 1);
      // Only an empty match could start inside a character.
      else if (root.minLength > 0 || !isContinuation(window.byteAt(latest))) verifier.tryAt(latest);
    }
  }

  /** Tries the starts below `to` from which the prefix can reach `candidate`. */
  private tryStartsBefore(candidate: number, to: number): void {
    const { progress, factor } = this;
    progress.next = Math.max(progress.next, candidate - factor.prefix.maxLength);
    if (readsBackward(factor)) {
      this.startFinder ??= new StartFinder(factor.prefix, this.window, this.query.deadline);
      progress.next = Math.min(to, this.startFinder.earliest(candidate, progress.next));
    }
    this.verifier.tryUpTo(to);
  }
}
