/** Turns an assertion into conditions on the bytes beside it. A *mask* has a bit for each context. */
import { ByteSet } from "../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { CONTEXT_COUNT, CONTEXT_OF, holds, LETTER, OTHER } from "../lowering/contexts.js";
import type { Assertion } from "../syntax/syntax-tree.js";

/** What a byte beyond ASCII can be besides OTHER: the contexts from LETTER on depend on its surroundings. */
const BY_SURROUNDINGS = (1 << CONTEXT_COUNT) - (1 << LETTER);
/** The contexts that each byte can have, in a text without stray separators and in one with them. */
const MASKS = [0, (1 << OTHER) | (BY_SURROUNDINGS & ~(1 << LETTER))].map((stray) =>
  CONTEXT_OF.map((context, byte) => (1 << context) | (byte === SEPARATOR ? stray : byte >= 0x80 ? BY_SURROUNDINGS : 0)),
);

/** Per assertion and context before it: the contexts after it for which it holds. */
const followers = new Map<Assertion, number[]>();
/** Per alphabet: its own mask, and its bytes within each mask. An open side of a token starts as the whole alphabet. */
const alphabets = new WeakMap<ByteSet, { mask: number; within: Map<number, ByteSet> }>();

/** Drops the bytes on either side of `place` that rule the assertion out. True if it holds for all that remain. */
export function narrowAround(assertion: Assertion, sets: ByteSet[], place: number, corpus: CorpusIndex): boolean {
  const allowed = followersOf(assertion);
  const left = maskOf(sets[place - 1], corpus);
  const right = maskOf(sets[place], corpus);
  let keptLeft = 0;
  let keptRight = 0;
  for (let before = 0; before < CONTEXT_COUNT; before++) {
    if (((left >> before) & 1) === 0 || (allowed[before] & right) === 0) continue;
    keptLeft |= 1 << before;
    keptRight |= allowed[before] & right;
  }
  if (keptLeft !== left) sets[place - 1] = within(sets[place - 1], keptLeft, corpus);
  if (keptRight !== right) sets[place] = within(sets[place], keptRight, corpus);

  // A byte with two possible contexts is kept for either.
  const remainingLeft = keptLeft === left ? left : maskOf(sets[place - 1], corpus);
  const remainingRight = keptRight === right ? right : maskOf(sets[place], corpus);
  return allowed.every((after, before) => ((remainingLeft >> before) & 1) === 0 || (remainingRight & ~after) === 0);
}

function followersOf(assertion: Assertion): number[] {
  let masks = followers.get(assertion);
  if (masks === undefined) {
    masks = new Array<number>(CONTEXT_COUNT).fill(0);
    for (let before = 0; before < CONTEXT_COUNT; before++) {
      for (let after = 0; after < CONTEXT_COUNT; after++)
        if (holds(assertion, before, after)) masks[before] |= 1 << after;
    }
    followers.set(assertion, masks);
  }
  return masks;
}

function maskOf(set: ByteSet, corpus: CorpusIndex): number {
  const known = alphabets.get(set);
  if (known !== undefined) return known.mask;
  const masks = MASKS[Number(corpus.straySeparators)];
  const { members } = set;
  let mask = 0;
  for (let at = 0; at < members.length; at++) mask |= masks[members[at]];
  // Sets of one byte are shared between corpora.
  if (set === corpus.statistics.alphabet && set.size > 1) alphabets.set(set, { mask, within: new Map() });
  return mask;
}

function within(set: ByteSet, mask: number, corpus: CorpusIndex): ByteSet {
  const known = alphabets.get(set)?.within;
  const masks = MASKS[Number(corpus.straySeparators)];
  const kept = known?.get(mask) ?? ByteSet.fromSorted(set.members.filter((byte) => (masks[byte] & mask) !== 0));
  known?.set(mask, kept);
  return kept;
}
