import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { Deadline } from "../limits/limits.js";
import type { Node } from "../lowering/byte-tree.js";
import { DEAD, LazyDfa, MATCHED, UNKNOWN } from "./lazy-dfa.js";
import { Nfa } from "./nfa.js";

/**
 * Reads backward from a candidate to bound where its match can start. It accepts any beginning of a match of the
 * prefix, not only whole ones. So the bound also covers matches that pass over this candidate on their way to a later
 * one, and the next search can stop where this one began: no stretch is read twice, and starts come out in order.
 */
export class StartFinder {
  readonly dfa: LazyDfa;
  private readonly nfa: Nfa;
  /** The answers of `takes` so far. */
  private readonly taken: (boolean | undefined)[] = [];

  constructor(
    prefix: Node,
    private readonly window: TextWindow,
    private readonly deadline: Deadline,
  ) {
    this.nfa = new Nfa(prefix, "backward");
    this.dfa = new LazyDfa(this.nfa, false, window, deadline);
  }

  /** Whether `byte` can be part of a match of the prefix. */
  takes(byte: number): boolean {
    this.taken[byte] ??= this.nfa.sets.some((set) => set.has(byte));
    return this.taken[byte];
  }

  /** No match that starts in [floor, result) is still within its prefix at `candidate`. */
  earliest(candidate: number, floor: number): number {
    const { dfa, window } = this;
    const { table, classes } = dfa;
    let state = dfa.startAt(candidate);
    let earliest = candidate;
    for (let position = candidate - 1; position >= floor; position = window.start - 1) {
      window.cover(position);
      const { bytes, base } = window;
      const stop = (Math.max(window.start, floor) - base) | 0;
      for (let at = (position - base) | 0; at >= stop; at--) {
        let transition = table[state + classes[bytes[at]]];
        if (transition === UNKNOWN) transition = dfa.transition(state, bytes[at], base + at);
        if ((transition & MATCHED) !== 0) earliest = base + at + 1;
        state = transition & ~MATCHED;
        if (state === DEAD) return earliest;
      }
      this.deadline.check();
    }
    return floor;
  }
}
