import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { Deadline } from "../limits/limits.js";
import type { SyntaxOf } from "../syntax/syntax-tree.js";
import { Allowance, outOfSteps } from "./allowance.js";
import { FAILS, Memo, outOfRoom, SUCCEEDS, UNTRIED } from "./memo.js";
import type { Program } from "./program.js";
import type { State } from "./states.js";
import * as op from "./states.js";
import * as reading from "./text-reader.js";

// An import is looked up at each use, whereas V8 folds a constant of this module into the loop.
const { ASSERT, ATOMIC, BACKREFERENCE, CHAR, CLEAR, CLOSE, EMOJI, END, LOOK, SAVE, SLOTS_PER_GROUP, SPLIT, STAR } = op;
const { NOWHERE } = reading;

/** Steps between looks at the clock and the allowance. */
const STEPS_PER_CHECK = 1 << 14;
/** A memo slows every step, so it starts only when steps come faster than this. */
const STEPS_PER_BYTE_WITHOUT_MEMO = 32;

/**
 * An entry of the stack is three numbers. For a SPLIT: its id, the position, and 1 once `other` has been tried. For
 * a STAR: its id, where it started, and where it ends now. To undo a write: the slot's complement and its old value.
 */
const ENTRY = 3;
const MAX_STACK = ENTRY << 24;

/**
 * Runs a program in the order in which V8 would. Without backreferences a memo bounds the work by the size of the
 * program times that of the text. With them nothing can, so there is a budget.
 */
export class Backtracker {
  readonly reader: reading.TextReader;
  /** After a match: the groups, laid out as states.ts says. */
  readonly slots: Float64Array;
  private stack = new Float64Array(64 * ENTRY);
  private depth = 0;
  private memo: Memo | undefined = undefined;
  private spent = 0;
  private fuel = STEPS_PER_CHECK;
  private start = 0;
  private budget = new Allowance();
  private readonly beforeMemo = new Allowance(2 * STEPS_PER_CHECK, STEPS_PER_BYTE_WITHOUT_MEMO);
  /** Whether a body that is known to succeed need not be run. */
  private readonly skipsBodies: boolean;
  private readonly visited: readonly State[];

  constructor(
    private readonly program: Program,
    window: TextWindow,
    private readonly deadline?: Deadline,
  ) {
    this.reader = new reading.TextReader(window, program.units.has("utf16"));
    this.slots = new Float64Array(program.slotCount);
    this.skipsBodies = !program.operations.has(SAVE);
    this.visited = program.hasEmptyLoops ? program.states.filter(({ keeps }) => keeps === "visits") : [];
    if (program.hasEmptyLoops) this.memo = new Memo(program.states.length);
  }

  /**
   * The end of the preferred match from `start`, or NOWHERE. With `accept`, ends that it refuses do not count, and
   * `forget` must be called before what it would accept changes.
   */
  match(start: number, accept?: (end: number) => boolean): number {
    const { slots, memo } = this;
    for (let slot = 0; slot < slots.length; slot++) slots[slot] = NOWHERE;
    slots[0] = start;
    this.depth = 0;
    this.start = start;
    if (memo !== undefined) memo.start = start;
    const end = this.run(this.program.entry, start, accept);
    // The next match may start here, and these visits were no failures.
    if (end !== NOWHERE) for (const state of this.visited) memo?.set(state, end, UNTRIED);
    return end;
  }

  /** Those taken so far. */
  get steps(): number {
    return this.spent + STEPS_PER_CHECK - this.fuel;
  }

  forget(): void {
    this.memo?.clear();
  }

  /** For work that does not carry on from the last. */
  renewBudget(): void {
    this.budget = new Allowance();
  }

  private run(entry: State, from: number, accept?: (end: number) => boolean): number {
    const { reader, slots } = this;
    const { states } = this.program;
    const base = this.depth;
    let state = entry;
    let at = from;
    for (;;) {
      if (--this.fuel < 0) this.refuel(at);
      let { next } = state;
      switch (state.operation) {
        case CHAR:
          at = reader.step(state.test, at, state.backward);
          break;
        case SPLIT:
        case STAR: {
          const known = this.memo === undefined || state.keeps === "nothing" ? UNTRIED : this.memo.get(state, at);
          if (known >= SUCCEEDS) return state.backward ? at - (known - SUCCEEDS) : at + (known - SUCCEEDS);
          if (known === FAILS) at = NOWHERE;
          else if (state.operation === SPLIT) {
            if (state.keeps === "visits") this.memo?.set(state, at, FAILS);
            this.push(state.id, at, 0);
          } else {
            at = this.takeAll(state, at);
            // It stopped where it is known to succeed.
            if (this.memo !== undefined && this.memo.get(state, at) >= SUCCEEDS) next = state;
          }
          break;
        }
        case ASSERT:
          if (!reader.holds(state.node as SyntaxOf<"assert">, at)) at = NOWHERE;
          break;
        case SAVE:
          this.write(state.slot, at);
          break;
        case CLOSE:
          this.write(state.slot, Math.min(at, slots[state.slot + 2]));
          this.write(state.slot + 1, Math.max(at, slots[state.slot + 2]));
          break;
        case CLEAR:
          this.write(state.slot, NOWHERE);
          break;
        case LOOK:
          if ((this.runBody(state.body, at) === NOWHERE) !== (state.node as SyntaxOf<"look">).negated) at = NOWHERE;
          break;
        case ATOMIC:
        case BACKREFERENCE: {
          const end = state.operation === ATOMIC ? this.runBody(state.body, at) : this.readAgain(state, at);
          if (end === at) next = state.other;
          at = end;
          break;
        }
        case EMOJI:
          at = reader.emoji(state.node as SyntaxOf<"emoji">, at, state.backward);
          break;
        case END:
          if (accept === undefined || accept(at)) return at;
          at = NOWHERE;
          break;
        default:
          at = NOWHERE;
      }
      state = next;

      while (at === NOWHERE) {
        if (this.depth === base) return NOWHERE;
        const { stack, memo } = this;
        const top = this.depth - ENTRY;
        const id = stack[top] | 0;
        const first = stack[top + 1];
        const last = stack[top + 2];
        if (id < 0) slots[~id] = first;
        else if (states[id].operation === STAR) {
          const star = states[id];
          memo?.set(star, last, FAILS);
          if (last !== first) at = reader.step(star.test, last, !star.backward);
          stack[top + 2] = at;
          state = star.next;
        } else if (last === 0) {
          at = first;
          stack[top + 2] = 1;
          state = states[id].other;
        } else if (states[id].keeps !== "nothing") memo?.set(states[id], first, FAILS);
        if (at === NOWHERE) this.depth = top;
      }
    }
  }

  private takeAll(star: State, from: number): number {
    const { reader, memo } = this;
    const { test, backward } = star;
    let at = from;
    for (let known = UNTRIED; known === UNTRIED; ) {
      const beyond = reader.step(test, at, backward);
      if (beyond === NOWHERE) break;
      if (--this.fuel < 0) this.refuel(at);
      if (memo !== undefined) known = memo.get(star, beyond);
      if (known !== FAILS) at = beyond;
    }
    this.push(star.id, from, at);
    return at;
  }

  /** Runs `body` to its first match, and gives up the choices that are left in it. Its writes can still be undone. */
  private runBody(body: State, from: number): number {
    const base = this.depth;
    const end = this.run(body, from);
    const { stack, depth } = this;
    this.depth = base;
    for (let entry = base; entry < depth; entry += ENTRY) {
      if (stack[entry] < 0) this.push(stack[entry], stack[entry + 1], 0);
      else if (this.memo !== undefined && this.skipsBodies) this.noteSuccess(this.memo, entry, end);
    }
    return end;
  }

  private noteSuccess(memo: Memo, entry: number, end: number): void {
    const { stack } = this;
    const state = this.program.states[stack[entry]];
    if (state.keeps === "nothing") return;
    const first = stack[entry + 1];
    const last = state.operation === STAR ? stack[entry + 2] : first;
    for (let at = first; ; at = this.reader.step(state.test, at, state.backward)) {
      memo.set(state, at, SUCCEEDS + (state.keeps === "ends" ? Math.abs(end - at) : 0));
      if (at === last) return;
    }
  }

  private readAgain({ node, backward }: State, at: number): number {
    const { numbers, folding, unset } = node as SyntaxOf<"backreference">;
    for (const number of numbers) {
      const start = this.slots[SLOTS_PER_GROUP * number];
      if (start === NOWHERE) continue;
      const end = this.reader.again(start, this.slots[SLOTS_PER_GROUP * number + 1], folding, at, backward);
      this.fuel -= this.reader.compared;
      return end;
    }
    return unset === "empty" ? at : NOWHERE;
  }

  private write(slot: number, value: number): void {
    this.push(~slot, this.slots[slot], 0);
    this.slots[slot] = value;
  }

  private push(first: number, second: number, third: number): void {
    const { depth } = this;
    if (depth === this.stack.length) {
      if (depth === MAX_STACK) throw outOfRoom();
      const larger = new Float64Array(2 * depth);
      larger.set(this.stack);
      this.stack = larger;
    }
    const { stack } = this;
    stack[depth] = first;
    stack[depth + 1] = second;
    stack[depth + 2] = third;
    this.depth = depth + ENTRY;
  }

  private refuel(at: number): void {
    const { operations, states } = this.program;
    const steps = STEPS_PER_CHECK - this.fuel;
    this.spent += steps;
    this.fuel = STEPS_PER_CHECK;
    this.deadline?.check();
    if (operations.has(BACKREFERENCE)) {
      if (!this.budget.spend(steps, at)) throw outOfSteps("backreferences");
    } else if (this.memo === undefined) {
      if (!this.beforeMemo.spend(steps, this.start)) this.memo = new Memo(states.length);
    } else if (!this.skipsBodies && operations.has(LOOK) && !this.budget.spend(steps, at)) {
      throw outOfSteps("groups inside lookaround");
    }
  }
}
