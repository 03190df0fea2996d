/** Longest common prefixes of neighbouring suffixes, in linear time (Kärkkäinen, Manzini and Puglisi, 2009). */

/** Entry r: the bytes that the suffix of rank r shares with that of rank r - 1. Entry 0 is 0. */
export function lcpArray(text: Uint8Array, suffixes: Uint32Array): Uint32Array {
  return inRankOrder(permutedLcp(text, suffixes), suffixes, new Uint32Array(suffixes.length));
}

/** The LCP array in text order. An entry is never more than 1 below the one before, which bounds the comparisons. */
export function permutedLcp(text: Uint8Array, suffixes: Uint32Array): Uint32Array {
  const { length } = text;
  const entries = predecessors(suffixes);
  for (let position = 0, shared = 0; position < length; position++) {
    const other = entries[position];
    const most = length - Math.max(position, other);
    while (shared < most && text[position + shared] === text[other + shared]) shared++;
    entries[position] = shared;
    if (shared > 0) shared--;
  }
  return entries;
}

/** Fills `target`, which may be `suffixes` itself, with each suffix's entry of `byPosition`. */
export function inRankOrder<Target extends Uint32Array | Uint8ClampedArray>(
  byPosition: Uint32Array,
  suffixes: Uint32Array,
  target: Target,
): Target {
  for (let rank = 0; rank < suffixes.length; rank++) target[rank] = byPosition[suffixes[rank]];
  return target;
}

/** For each suffix, the one that sorts just before it. The first follows the empty suffix. */
function predecessors(suffixes: Uint32Array): Uint32Array {
  const before = new Uint32Array(suffixes.length);
  for (let rank = 0, previous = suffixes.length; rank < suffixes.length; rank++) {
    before[suffixes[rank]] = previous;
    previous = suffixes[rank];
  }
  return before;
}
