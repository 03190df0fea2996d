/** The states of a backtracking program, which is a graph. */
import { byteTable } from "../../ds-lib/byte-set.js";
import type { CharSet } from "../syntax/char-set.js";
import { isNullable, type SyntaxOf } from "../syntax/syntax-tree.js";

export const FAIL = 0;
/** The end of the pattern, or of the body of a LOOK or an ATOMIC. */
export const END = 1;
/** One member of `test`. */
export const CHAR = 2;
/** As many members of `test` as there are, given back one by one. */
export const STAR = 3;
/** Tries `next`, then `other`. */
export const SPLIT = 4;
export const ASSERT = 5;
/** Writes the position to `slot`. */
export const SAVE = 6;
/** Sets the group whose first slot is `slot`: it has just been read, from the position in its third slot. */
export const CLOSE = 7;
/** Unsets that group. */
export const CLEAR = 8;
export const LOOK = 9;
/** These two go to `other` if they read nothing. */
export const ATOMIC = 10;
export const BACKREFERENCE = 11;
export const EMOJI = 12;

/** A group's slots are its start, its end, and where it was last entered. Slot 0 is where `\K` was passed. */
export const SLOTS_PER_GROUP = 3;

/** What a test's table says of a byte. */
export const REFUSED = 0;
export const TAKEN = 1;
export const DECODE = 2;

export type Unit = "character" | "utf16" | "byte";

export interface Test {
  readonly set: CharSet;
  readonly unit: Unit;
  readonly table: Uint8Array;
}

const NO_TEST: Test = { set: [], unit: "byte", table: new Uint8Array(0) };

export class State {
  next: State = this;
  other: State = this;
  /** LOOK and ATOMIC: the first state inside. BACKREFERENCE: that of its group, if the copy must begin as that does. */
  body: State = this;
  test = NO_TEST;
  slot = 0;
  /** ASSERT, LOOK, BACKREFERENCE and EMOJI: what it was made from. */
  node: SyntaxOf<"assert" | "look" | "backreference" | "emoji"> | undefined = undefined;
  /**
   * What a SPLIT or a STAR has the memo keep. `visits` are the only thing that ends one of ripgrep's loops over a
   * body that may be empty. A state with only one way in needs nothing.
   */
  keeps: "nothing" | "outcomes" | "ends" | "visits" = "outcomes";

  /** It reads from right to left if it is `backward`, which is inside a lookbehind. */
  constructor(
    readonly id: number,
    readonly operation: number,
    readonly backward: boolean,
  ) {}
}

/**
 * A table of the bytes that a way from `entry` to its END can read, or must see, first: 1 for each. Undefined if it may read none,
 * or if finding out takes more than `most` states.
 */
export function firstBytesOf(entry: State, most = Infinity): Uint8Array | undefined {
  const reached = new Set([entry]);
  const tests = new Set<Test>();
  for (const state of reached) {
    const { operation } = state;
    if (reached.size > most || operation === END || operation === EMOJI) return undefined;
    if (operation === BACKREFERENCE && state.body.operation !== SAVE) return undefined;
    if (operation === CHAR || operation === STAR) tests.add(state.test);
    if (operation === ATOMIC || operation === BACKREFERENCE || looksOnward(state)) reached.add(state.body);
    else if (operation !== CHAR && operation !== FAIL) reached.add(state.next);
    if (operation === SPLIT) reached.add(state.other);
  }
  const first = byteTable();
  for (const { table } of tests) for (let byte = 0; byte < 256; byte++) if (table[byte] !== REFUSED) first[byte] = 1;
  return first;
}

/** Whether `state` is a lookaround that must find a character in the direction of reading. */
function looksOnward({ node, backward }: State): boolean {
  return node?.kind === "look" && !node.negated && node.behind === backward && !isNullable(node.body);
}
