import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { Node } from "../lowering/byte-tree.js";
import type { Assertion } from "../syntax/syntax-tree.js";

/** The two states that every automaton has. */
const FAIL = 0;
export const MATCH = 1;

/** Operations. The first two are those of the states with the same numbers. */
export const BYTE = 2;
export const SPLIT = 3;
export const ASSERT = 4;

/**
 * A Thompson automaton, as parallel arrays indexed by state.
 *
 * 1. A SPLIT prefers `next` to `operand`, so depth-first order is the order in which V8 would backtrack.
 * 2. Every cycle passes through a BYTE state.
 */
export class Nfa {
  readonly operation: number[] = [FAIL, MATCH];
  readonly next: number[] = [FAIL, FAIL];
  /** BYTE: an index into `sets`. SPLIT: the other successor. ASSERT: an index into `assertions`. */
  readonly operand: number[] = [0, 0];
  readonly sets: ByteSet[] = [];
  readonly assertions: Assertion[] = [];
  readonly start: number;
  private readonly setNumbers = new Map<ByteSet, number>();

  /** A backward automaton reads from right to left, and takes every assertion to hold. */
  constructor(
    root: Node,
    readonly direction: "forward" | "backward",
  ) {
    this.start = this.compile(root, MATCH);
  }

  private add(operation: number, next: number, operand: number): number {
    this.next.push(next);
    this.operand.push(operand);
    return this.operation.push(operation) - 1;
  }

  /** The state from which to match `node` and go on to `next`. */
  private compile(node: Node, next: number): number {
    switch (node.kind) {
      case "byte": {
        let number = this.setNumbers.get(node.set);
        if (number === undefined) {
          number = this.sets.push(node.set) - 1;
          this.setNumbers.set(node.set, number);
        }
        return this.add(BYTE, next, number);
      }
      case "assert":
        return this.direction === "backward" ? next : this.add(ASSERT, next, this.assertions.push(node.assertion) - 1);
      case "wide":
        return this.compile(node.body, next);
      case "concat": {
        const { items } = node;
        let entry = next;
        for (let done = 0; done < items.length; done++) {
          entry = this.compile(items[this.direction === "forward" ? items.length - 1 - done : done], entry);
        }
        return entry;
      }
      case "union": {
        let entry = FAIL;
        for (let at = node.options.length - 1; at >= 0; at--) {
          const option = this.compile(node.options[at], next);
          entry = entry === FAIL ? option : this.add(SPLIT, option, entry);
        }
        return entry;
      }
      case "repeat":
        return this.compileRepeat(node, next);
    }
  }

  private compileRepeat({ body, min, max, greedy }: Node & { kind: "repeat" }, next: number): number {
    let entry = next;
    for (let optional = max === Infinity ? 1 : max - min; optional > 0; optional--) {
      const split = this.add(SPLIT, next, next);
      const after = max === Infinity ? split : entry;
      const round = this.compile(body, after);
      (greedy ? this.next : this.operand)[split] = body.minLength > 0 ? round : this.withoutEmpty(round, after);
      entry = split;
    }
    for (let required = min; required > 0; required--) entry = this.compile(body, entry);
    return entry;
  }

  /**
   * In JavaScript an optional round that matches nothing fails. This copies the states that `entry` reaches without
   * reading a byte, and leads the copies' paths to `exit` nowhere.
   */
  private withoutEmpty(entry: number, exit: number): number {
    const copies = new Map([[exit, FAIL]]);
    const unlinked: number[] = [];
    const copy = (state: number): number => {
      let made = copies.get(state);
      if (made !== undefined) return made;
      if (this.operation[state] < SPLIT) return state;
      made = this.add(this.operation[state], this.next[state], this.operand[state]);
      copies.set(state, made);
      unlinked.push(made);
      return made;
    };
    const first = copy(entry);
    for (const state of unlinked) {
      this.next[state] = copy(this.next[state]);
      if (this.operation[state] === SPLIT) this.operand[state] = copy(this.operand[state]);
    }
    return first;
  }
}
