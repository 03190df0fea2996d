import { ByteSet } from "../../../ds-lib/byte-set.js";
import { ASSERT, BYTE, MATCH, type Nfa, SPLIT } from "../../../executors/automata/nfa.js";
import { CONTEXT_OF, holds } from "../../../executors/lowering/contexts.js";

/** The automaton states that a match in progress is in, the preferred first. */
export type Threads = readonly number[];

const NO_BYTES = ByteSet.fromSorted([]);

/** Runs an automaton over strings that a cursor spells, which have no position in the text. */
export class ThreadStepper {
  /** States visited so far: the measure of its work. */
  work = 0;
  private readonly visited: Uint32Array;
  private stamp = 0;

  /** With `firstMatchWins`, a match drops every thread of lower priority. */
  constructor(
    private readonly nfa: Nfa,
    private readonly firstMatchWins: boolean,
  ) {
    this.visited = new Uint32Array(nfa.operation.length);
  }

  /** Reads `byte` after `previous`. `matched` says whether a match ends between the two. */
  step(threads: Threads, previous: number, byte: number): { threads: Threads; matched: boolean } {
    const { operand, next, sets, assertions } = this.nfa;
    const survivors: number[] = [];
    let matched = false;
    for (const state of this.close(threads, (at) => holds(assertions[at], CONTEXT_OF[previous], CONTEXT_OF[byte]))) {
      if (state === MATCH) {
        matched = true;
        if (this.firstMatchWins) break;
      } else if (sets[operand[state]].has(byte)) survivors.push(next[state]);
    }
    return { threads: survivors, matched };
  }

  /** The bytes that can keep a thread alive. Undefined if a match may end here, for then any byte may follow. */
  nextBytes(threads: Threads): ByteSet | undefined {
    const { operand, sets } = this.nfa;
    const states = this.close(threads, () => true);
    return states.includes(MATCH) ? undefined : states.reduce((set, at) => set.union(sets[operand[at]]), NO_BYTES);
  }

  /** The states that read a byte or match, and that `threads` reach through the assertions that pass. */
  private close(threads: Threads, passes: (assertion: number) => boolean): number[] {
    const { operation, operand, next } = this.nfa;
    const stamp = ++this.stamp;
    const reached: number[] = [];
    for (const stack = threads.toReversed(); stack.length > 0; this.work++) {
      const state = stack.pop() as number;
      if (this.visited[state] === stamp) continue;
      this.visited[state] = stamp;
      if (operation[state] === BYTE || state === MATCH) reached.push(state);
      else if (operation[state] === SPLIT) stack.push(operand[state], next[state]);
      else if (operation[state] === ASSERT && passes(operand[state])) stack.push(next[state]);
    }
    return reached;
  }
}
