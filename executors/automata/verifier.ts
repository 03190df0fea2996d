import { ByteSet } from "../../ds-lib/byte-set.js";
import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { IndexError } from "../../ds-lib/errors.js";
import { MAX_RESULTS } from "../limits/limits.js";
import { firstBytes, leadingRun } from "../lowering/byte-tree.js";
import { tooManyResults } from "../query/match-buffer.js";
import type { Progress, Query } from "../query/query.js";
import type { Verifier } from "../query/verifier.js";
import { DEAD, LazyDfa, MATCHED, UNKNOWN } from "./lazy-dfa.js";
import { Nfa } from "./nfa.js";
import { RunMemo } from "./run-memo.js";

const UNENDED = "the index is damaged (its text does not end with a separator); delete it and run construct again";
const CHARACTER_STARTS = ByteSet.where((byte) => !isContinuation(byte));

/** Decides which places start a match, by running the pattern's DFA forward from each, and reports those matches. */
export class DfaVerifier implements Verifier {
  readonly dfa: LazyDfa;
  /** 1 for each byte at which a match can start. */
  readonly starters: Uint8Array;
  /** 1 for each byte that an open-ended repeat at the pattern's start takes. A failed start rules out its whole run. */
  readonly leadingRun: Uint8Array;
  private readonly memo = new RunMemo();
  private readonly leftmost: boolean;
  /** The state in which `advance` stopped, and the end of the last match that it saw, or -1. */
  private state = DEAD;
  private end = -1;

  constructor(
    private readonly query: Query,
    private readonly progress: Progress,
    private readonly window: TextWindow,
  ) {
    this.leftmost = query.report === "leftmost";
    this.dfa = new LazyDfa(new Nfa(query.root, "forward"), this.leftmost, window, query.deadline);
    this.starters = (this.leftmost && query.root.minLength === 0 ? CHARACTER_STARTS : firstBytes(query.root)).table;
    this.leadingRun = leadingRun(query.root).table;
  }

  /** Whether a run from `start` would profit from what earlier, long runs have found out. */
  remembers(start: number): boolean {
    return this.memo.reaches(start);
  }

  /** Tries every start from `progress.next` up to `to`, or until it has as many matches as are wanted. */
  tryUpTo(to: number): void {
    const { progress, window, query, starters } = this;
    while (progress.next < to && progress.found.count < query.wanted) {
      window.cover(progress.next);
      const { bytes, base } = window;
      const stop = (Math.min(window.end, to) - base) | 0;
      let at = (progress.next - base) | 0;
      while (at < stop && starters[bytes[at]] === 0) at++;
      if (at < stop) {
        const { count } = progress.found;
        this.tryAt(base + at);
        if (progress.found.count > count) continue;
        let after = base + at;
        while (after < query.to && this.leadingRun[window.byteAt(after)] === 1) after++;
        progress.next = Math.max(progress.next, after);
      } else progress.next = base + at;
    }
  }

  /** Reports the matches at `start`, which begins a character, and moves `progress.next` past it. */
  tryAt(start: number): void {
    const { progress } = this;
    progress.next = start + 1;
    this.state = this.dfa.startAt(start);
    this.end = -1;
    if (!this.leftmost) {
      this.finishRun(start, start);
      return;
    }
    const position = this.advance(start, this.memo.firstCheckpoint(start));
    if (this.state !== DEAD) this.finishRun(start, position);
    else if (this.end >= 0) this.report(start, this.end);
  }

  private report(start: number, end: number): void {
    this.progress.found.push(start, end - start);
    if (this.leftmost && end > start) this.progress.next = end;
  }

  /** Goes on with the run from `start` until it dies, or meets an earlier run and takes over its outcome. */
  private finishRun(start: number, from: number): void {
    const { memo, leftmost } = this;
    const { report, wanted, deadline } = this.query;
    const most = report === "all" ? wanted : 1;
    const ends: number[] = [];
    let position = from;
    let checkpoint = leftmost ? from : memo.firstCheckpoint(start);
    while (this.state !== DEAD && ends.length < most) {
      if (position === checkpoint) {
        deadline.check();
        const earlier = memo.visit(position, this.dfa.contentOf(this.state), start, ends);
        if (earlier !== undefined) {
          const first = earlier.findLastIndex((end) => end < position) + 1;
          for (let at = first; at < earlier.length; at++) ends.push(earlier[at]);
          break;
        }
        checkpoint = memo.nextCheckpoint(checkpoint);
      }
      position = this.advance(position, checkpoint);
      if (leftmost) continue;
      if (this.end > start && ends.push(this.end) > MAX_RESULTS) throw tooManyResults();
      this.end = -1;
    }
    if (leftmost && ends.length === 0 && this.end >= 0) ends.push(this.end);
    for (const end of ends) this.report(start, end);
  }

  /**
   * Reads from `from` until the DFA dies, reaches `to` or, unless only the last match counts, sees one. Returns the
   * position of the next byte to read. The separator that ends the text kills every state.
   */
  private advance(from: number, to: number): number {
    const { dfa, window, leftmost } = this;
    const { table, classes } = dfa;
    let state = this.state;
    let position = from;
    while (position < to) {
      window.cover(position);
      if (position >= window.end) throw new IndexError("INDEX_DAMAGED", UNENDED);
      const { bytes, base } = window;
      const stop = (Math.min(window.end, to) - base) | 0;
      let at = (position - base) | 0;
      let matchEnd = -1;
      let transition = UNKNOWN;
      while (at < stop) {
        transition = table[state + classes[bytes[at]]];
        if (transition <= MATCHED) break;
        if ((transition & MATCHED) !== 0) {
          if (!leftmost) break;
          matchEnd = at;
        }
        state = transition & ~MATCHED;
        at++;
      }
      if (matchEnd >= 0) this.end = base + matchEnd;
      position = base + at;
      if (at === stop) continue;

      if (transition === UNKNOWN) transition = dfa.transition(state, bytes[at], position);
      const matched = (transition & MATCHED) !== 0;
      if (matched) this.end = position;
      state = transition & ~MATCHED;
      position++;
      if (state === DEAD || (matched && !leftmost)) break;
    }
    this.state = state;
    return position;
  }
}

export { DfaVerifier as Verifier };
