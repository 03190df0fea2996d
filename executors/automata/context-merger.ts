import { CONTEXT_COUNT, holds, OTHER } from "../lowering/contexts.js";
import { ASSERT, type Nfa, SPLIT } from "./nfa.js";

/**
 * A DFA's state remembers the context of the last byte. This forgets what no assertion will ask about, so that the
 * `.*` of `^.*$` is one state, which kernels pass over in bulk, and not one for letters and one for spaces.
 */
export class ContextMerger {
  /** By context: the first that every assertion takes for the same, before a place. */
  private readonly alike: number[] = [];
  /** By automaton state: 1 if it can reach an assertion without reading a byte. */
  private readonly asks: number[];

  constructor({ operation, next, operand, assertions }: Nfa) {
    const kinds = [...new Set(assertions)];
    const answers: string[] = [];
    for (let before = 0; before < CONTEXT_COUNT; before++) {
      let answer = "";
      for (const kind of kinds) {
        let mask = 0;
        for (let after = 0; after < CONTEXT_COUNT; after++) if (holds(kind, before, after)) mask |= 1 << after;
        answer += String.fromCharCode(mask);
      }
      answers.push(answer);
      this.alike.push(answers.indexOf(answer));
    }
    const asks = operation.map((each): number => (each === ASSERT ? 1 : 0));
    for (let changed = true; changed; ) {
      changed = false;
      for (let state = 0; state < asks.length; state++) {
        if (asks[state] === 1 || operation[state] !== SPLIT) continue;
        asks[state] = asks[next[state]] | asks[operand[state]];
        changed ||= asks[state] === 1;
      }
    }
    this.asks = asks;
  }

  /** `content[0, length)` is a context and then automaton states. */
  merge(content: number[], length: number): void {
    let at = 1;
    while (at < length && this.asks[content[at]] === 0) at++;
    content[0] = at < length ? this.alike[content[0]] : OTHER;
  }
}
