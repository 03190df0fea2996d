import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import { narrowAround } from "./neighbours.js";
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

/** Neighbouring bytes of real text go together, so a further one selects less than its share suggests: the power 3/4 fits words and code. */
export function dampen(share: number): number {
  return Math.sqrt(share * Math.sqrt(share));
}

/** A guess, from byte frequencies alone, at the share of positions where `token` occurs. */
export function guessShare({ sets }: Token, frequencies: Float64Array): number {
  let least = 1;
  let product = 1;
  for (let step = 0; step < sets.length; step++) {
    const share = sets[step].shareIn(frequencies);
    if (share < least) least = share;
    product *= share;
  }
  return least === 0 ? 0 : least * dampen(product / least);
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
  let exact = path.complete && path.exact;
  if (assertions.length === 0) return { sets, before: leading.length, matchLength: exact ? length : -1 };
  const { alphabet } = corpus.statistics;
  let added = 0;
  for (const [assertion, place] of assertions) {
    if (place + added === 0) {
      sets.unshift(alphabet);
      added = 1;
    }
    if (place + added === sets.length) sets.push(alphabet);
    exact = narrowAround(assertion, sets, place + added, corpus) && exact;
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
