import { ByteSet } from "../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { CONTEXT_COUNT, CONTEXT_OF, holds, LETTER, OTHER } from "../automata/contexts.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import type { Path } from "./paths.js";

/** A string of byte sets to look for. It occurs at position p if, for each i, byte `p - before + i` is in `sets[i]`. */
export interface Token {
  readonly sets: readonly ByteSet[];
  readonly before: number;
  /** If the token is a whole alternative of the pattern, so that each occurrence is a match: its length. Else -1. */
  readonly matchLength: number;
}

export function occursAt({ sets }: Token, bytes: Uint8Array, first: number): boolean {
  for (let step = 0; step < sets.length; step++) if (sets[step].table[bytes[first + step]] === 0) return false;
  return true;
}

/** The share of the text's bytes that are in `set`. */
export function shareOf(set: ByteSet, frequencies: Float64Array): number {
  let share = 0;
  for (const byte of set.members) share += frequencies[byte];
  return share;
}

/** Neighbouring bytes of real text go together, so a further one selects less than its share suggests. */
export function dampen(share: number): number {
  return Math.sqrt(share * Math.sqrt(share));
}

/** A guess, from byte frequencies alone, at the share of positions where `token` occurs. */
export function guessShare({ sets }: Token, frequencies: Float64Array): number {
  const shares = sets.map((set) => shareOf(set, frequencies));
  const least = Math.min(1, ...shares);
  return least === 0 ? 0 : least * dampen(shares.reduce((product, share) => product * share, 1) / least);
}

/**
 * The token for `path`, preceded by `leading`, or undefined if it cannot occur. Assertions become conditions on the
 * bytes beside them: `\bcat` is a byte that is no word character, then "cat".
 */
export function tokenOf(path: Path, leading: readonly ByteSet[], corpus: CorpusIndex): Token | undefined {
  const sets = [...leading];
  const assertions: [Assertion, place: number][] = [];
  for (const step of path.steps) {
    if (typeof step === "string") assertions.push([step, sets.length]);
    else sets.push(step);
  }
  const { length } = sets;
  const { alphabet } = corpus.statistics;
  let exact = path.complete && path.exact;
  let added = 0;
  for (const [assertion, place] of assertions) {
    if (place + added === 0) {
      sets.unshift(alphabet);
      added = 1;
    }
    if (place + added === sets.length) sets.push(alphabet);
    exact = narrowAround(assertion, sets, place + added, corpus.straySeparators) && exact;
  }
  if (sets.some(({ size }) => size === 0)) return undefined;
  // A neighbour that no assertion narrowed says nothing.
  if (added === 1 && sets[0] === alphabet) {
    sets.shift();
    added = 0;
  }
  if (sets.length > length + added && sets[sets.length - 1] === alphabet) sets.pop();
  return { sets, before: leading.length + added, matchLength: exact ? length : -1 };
}

/** A bit for each context that `byte` can have. */
function contextsOf(byte: number, straySeparators: boolean): number {
  if (byte === SEPARATOR) return (1 << CONTEXT_OF[byte]) | (straySeparators ? 1 << OTHER : 0);
  return byte < 0x80 ? 1 << CONTEXT_OF[byte] : (1 << OTHER) | (1 << LETTER);
}

/** Drops the bytes on either side of `place` that rule the assertion out. True if it holds for all that remain. */
function narrowAround(assertion: Assertion, sets: ByteSet[], place: number, straySeparators: boolean): boolean {
  const contexts = (set: ByteSet): number =>
    set.members.reduce((bits, byte) => bits | contextsOf(byte, straySeparators), 0);
  const pairs = (left: number, right: number, truth: boolean): [left: number, right: number] => {
    const found: [number, number] = [0, 0];
    for (let before = 0; before < CONTEXT_COUNT; before++) {
      for (let after = 0; after < CONTEXT_COUNT; after++) {
        if (((left >> before) & (right >> after) & 1) === 0 || holds(assertion, before, after) !== truth) continue;
        found[0] |= 1 << before;
        found[1] |= 1 << after;
      }
    }
    return found;
  };
  pairs(contexts(sets[place - 1]), contexts(sets[place]), true).forEach((allowed, side) => {
    const { members } = sets[place - 1 + side];
    const kept = members.filter((byte) => (contextsOf(byte, straySeparators) & allowed) !== 0);
    if (kept.length < members.length) sets[place - 1 + side] = ByteSet.fromSorted(kept);
  });
  return pairs(contexts(sets[place - 1]), contexts(sets[place]), false)[0] === 0;
}
