import type { Stored } from "../../backend-data.js";
import { BalancedParentheses, buildParentheses } from "../../bits/balanced-parentheses.js";
import { BitVector, rankDirectory } from "../../bits/bit-vector.js";
import { allocateBits, setBit } from "../../bits/words.js";
import type { Part } from "../../container/part.js";
import { inRankOrder, permutedLcp } from "../../suffix-sort/lcp.js";
import { sortSuffixes } from "../../suffix-sort/suffix-sort.js";
import type { Backend } from "../../text-index/text-index.js";
import {
  buildCompressedSuffixArray,
  CompressedSuffixArray,
  compressedSuffixArray,
} from "../csa/compressed-suffix-array.js";
import { suffixTreeShape } from "./tree-shape.js";

export const ROOT = 0;

/**
 * Sadakane's compressed suffix tree (2007): the FM-index, the tree's shape as parentheses, and the LCP array in two
 * bits a position. Every suffix has a leaf; one that is a prefix of others hangs first, by an empty edge.
 *
 * Cursors grow leftward, as in the FM-index. In the tree that is following Weiner links, at two ranks a byte, whereas
 * going down an edge has to locate suffixes to learn its label.
 */
export class CompressedSuffixTree extends CompressedSuffixArray {
  private readonly shape: BalancedParentheses;
  /** Position p sets bit `2p + its LCP`. These ascend, since the LCP falls by at most 1 from one to the next. */
  private readonly lcpBits: BitVector;

  constructor(stored: Stored<Part>) {
    super(stored);
    this.shape = new BalancedParentheses(stored.parts);
    this.lcpBits = new BitVector(stored.parts.lcp, stored.parts.lcpRanks);
  }

  /** The leaf of the suffix of `rank`. */
  leaf(rank: number): number {
    return this.shape.leaf(rank);
  }

  /** The leaves below `node` are those of ranks [firstRank(node), endRank(node)). */
  firstRank(node: number): number {
    return this.shape.leavesBefore(node);
  }

  endRank(node: number): number {
    return this.shape.leavesBefore(this.shape.after(node));
  }

  parent(node: number): number | undefined {
    return node === ROOT ? undefined : this.shape.parent(node);
  }

  /** In the order of their labels. */
  children(node: number): number[] {
    const children: number[] = [];
    for (let child = node + 1; this.shape.isNode(child); child = this.shape.after(child)) children.push(child);
    return children;
  }

  /** The child whose edge starts with `byte`. */
  child(node: number, byte: number): number | undefined {
    const children = this.children(node);
    const depth = this.stringDepth(node);
    const label = new Uint8Array(1);
    for (let low = 0, high = children.length; low < high; ) {
      const middle = (low + high) >>> 1;
      const position = this.positionOf(this.firstRank(children[middle])) + depth;
      if (position < this.length) this.read(position, position + 1, label, 0);
      if (position === this.length || label[0] < byte) low = middle + 1;
      else if (label[0] > byte) high = middle;
      else return children[middle];
    }
    return undefined;
  }

  /** The length of the string that leads from the root to `node`. */
  stringDepth(node: number): number {
    if (node === ROOT) return 0;
    if (this.shape.isLeaf(node)) return this.length - this.positionOf(this.firstRank(node));
    // What the second child's first suffix shares with the suffix before it.
    const position = this.positionOf(this.endRank(node + 1));
    return this.lcpBits.select(position) - 2 * position;
  }

  /** The node of the same string without its first byte. A leaf leads to the next suffix's, the last to the root. */
  suffixLink(node: number): number | undefined {
    if (node === ROOT) return undefined;
    const [first, last] = [this.firstRank(node), this.endRank(node) - 1].map((rank) =>
      this.rankOf(this.positionOf(rank) + 1),
    );
    return first < 0 ? ROOT : this.lowestCommonAncestor(this.leaf(first), this.leaf(last));
  }

  lowestCommonAncestor(a: number, b: number): number {
    return this.shape.lowestCommonAncestor(a, b);
  }
}

function encodeLcp(byPosition: Uint32Array): Uint32Array {
  const bits = allocateBits(2 * byPosition.length);
  for (let position = 0; position < byPosition.length; position++) setBit(bits, 2 * position + byPosition[position]);
  return bits;
}

export const compressedSuffixTree: Backend = {
  id: 1,
  name: "cst",
  suffix: ".cst",
  description: "compressed suffix tree",
  defaults: compressedSuffixArray.defaults,
  // At sample rate 1. English at the default takes 14.
  buildMemory: 24,
  build(text, tuning) {
    const suffixes = sortSuffixes(text);
    const { parts, numbers } = buildCompressedSuffixArray(text, suffixes, tuning);
    const byPosition = permutedLcp(text, suffixes);
    const lcp = encodeLcp(byPosition);
    const shape = suffixTreeShape(inRankOrder(byPosition, suffixes, suffixes));
    return { parts: { ...parts, ...buildParentheses(shape), lcp, lcpRanks: rankDirectory(lcp) }, numbers };
  },
  open: (stored) => new CompressedSuffixTree(stored),
};
