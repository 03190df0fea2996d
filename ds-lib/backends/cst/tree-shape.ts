import { allocateBits, setBit } from "../../bits/words.js";

/**
 * The suffix tree's walk (see balanced-parentheses.ts), from the LCP array in two passes. An inner node is a run of
 * ranks that share more than their neighbours do; a stack of depths finds where each run ends.
 */
export function suffixTreeShape(lcp: Uint32Array): Uint32Array {
  const { length } = lcp;
  const depths = new Uint32Array(length + 1);
  // Right to left, the runs end at their first leaf. Per leaf: a 1, then a 0 for each node that opens before it.
  const openings = allocateBits(2 * length);
  let noted = 0;
  for (let rank = length - 1, top = 0; rank >= 0; rank--) {
    setBit(openings, noted++);
    for (; depths[top] > lcp[rank]; top--) noted++;
    if (depths[top] < lcp[rank]) depths[++top] = lcp[rank];
  }

  // So far there is a bit for every node but the root.
  const shape = allocateBits(2 * (noted + 1));
  setBit(shape, 0);
  for (let rank = 0, top = 0, place = 1; rank < length; rank++) {
    do setBit(shape, place++);
    while (((openings[--noted >>> 5] >>> noted) & 1) === 0);
    place++;
    const shared = rank + 1 < length ? lcp[rank + 1] : 0;
    for (; depths[top] > shared; top--) place++;
    if (depths[top] < shared) depths[++top] = shared;
  }
  return shape;
}
