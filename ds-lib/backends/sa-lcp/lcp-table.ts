import { buildMinimumTree, MinimumTree } from "../../bits/minimum-tree.js";
import type { Part } from "../../container/part.js";
import { inRankOrder, permutedLcp } from "../../suffix-sort/lcp.js";

/** An entry is one byte, and this value stands for any greater one too. */
export const MAX_LCP = 255;

/** Entries per stored minimum: short enough to scan, and the minima add 29% to the table. */
const BLOCK_SHIFT = 4;
const BLOCK_MASK = (1 << BLOCK_SHIFT) - 1;

export function buildLcpTable(text: Uint8Array, suffixes: Uint32Array): Record<string, ArrayBufferView> {
  const lcp = inRankOrder(permutedLcp(text, suffixes), suffixes, new Uint8ClampedArray(text.length));
  const minima = new Uint32Array((lcp.length + BLOCK_MASK) >> BLOCK_SHIFT).fill(MAX_LCP);
  for (let rank = 0; rank < lcp.length; rank++) {
    minima[rank >> BLOCK_SHIFT] = Math.min(minima[rank >> BLOCK_SHIFT], lcp[rank]);
  }
  return { lcp, lcpMinima: buildMinimumTree(minima) };
}

/** Finds the run of ranks around a given one that share its first `depth` bytes, for 0 < `depth` <= MAX_LCP. */
export class LcpTable {
  private readonly lcp: Part;
  private readonly minima: MinimumTree;

  constructor(parts: Readonly<Record<string, Part>>) {
    this.lcp = parts.lcp;
    this.minima = new MinimumTree(parts.lcpMinima, (parts.lcp.byteLength + BLOCK_MASK) >> BLOCK_SHIFT);
  }

  /** The first rank of the run, or `floor` if that is greater. */
  runStart(rank: number, depth: number, floor: number): number {
    let start = rank;
    while (start > floor && this.lcp.u8(start) >= depth) {
      if ((start-- & BLOCK_MASK) !== 0) continue;
      start = (this.minima.previousBelow(start >> BLOCK_SHIFT, depth) << BLOCK_SHIFT) + BLOCK_MASK;
    }
    return Math.max(start, floor);
  }

  /** The rank just past the run, or `ceiling` if that is less. */
  runEnd(rank: number, depth: number, ceiling: number): number {
    let end = rank + 1;
    while (end < ceiling && this.lcp.u8(end) >= depth) {
      if ((++end & BLOCK_MASK) !== 0) continue;
      end = this.minima.nextBelow(end >> BLOCK_SHIFT, depth) << BLOCK_SHIFT;
      if (end < 0) return ceiling;
    }
    return Math.min(end, ceiling);
  }
}
