/**
 * The top of the suffix trie: the most frequent strings, each with its rank range. It answers the first steps of a
 * search, where binary search is at its dearest, without reading the suffix array or the text.
 *
 * Nodes lie in breadth-first order, two words each: the first rank, then `firstChild << 8 | label`. A node's
 * children end where the next node's begin, and a child's ranks end where its next sibling's begin. Node 0 is the
 * root, and a closing node follows the last.
 */
import type { Part } from "../../container/part.js";

/** Eight bytes a node, so the trie adds 7% of the text's size to the index. */
const TEXT_BYTES_PER_NODE = 112;
/** Below this, the ranks fit in a cache line or two and binary search is as quick. */
const MIN_RANKS = 32;
/** Keeps boilerplate and runs of one byte from using up the nodes. */
const MAX_DEPTH = 16;

export class TopTrie {
  constructor(private readonly nodes: Part) {}

  /** The children of `node` are [firstChild(node), firstChild(node + 1)). */
  firstChild(node: number): number {
    return this.nodes.u32(2 * node + 1) >>> 8;
  }

  label(node: number): number {
    return this.nodes.u32(2 * node + 1) & 0xff;
  }

  firstRank(node: number): number {
    return this.nodes.u32(2 * node);
  }

  /** The node among siblings [from, to) with the given label, or -1. */
  find(from: number, to: number, label: number): number {
    let found = from;
    for (let left = to - from; left > 1; ) {
      const half = left >> 1;
      // Arithmetic in place of a branch that would be mispredicted half the time.
      found += half & ((this.label(found + half) - label - 1) >> 31);
      left -= half;
    }
    return this.label(found) === label ? found : -1;
  }
}

interface Node {
  readonly start: number;
  readonly end: number;
  readonly depth: number;
  readonly label: number;
  children: readonly Node[];
}

const NO_CHILDREN: readonly Node[] = [];

/** Splits the largest ranges first, for as long as the nodes fit in their share of the index. */
export function buildTopTrie(text: Uint8Array, suffixes: Uint32Array): Uint32Array {
  const root: Node = { start: 0, end: text.length, depth: 0, label: 0, children: NO_CHILDREN };
  let room = Math.floor(text.length / TEXT_BYTES_PER_NODE);
  let waiting = [root];
  for (let least = text.length; least >= MIN_RANKS && room > 0; least *= 0.8) {
    const later: Node[] = [];
    for (const node of waiting) {
      if (node.end - node.start < least) later.push(node);
      else if (room > 0) {
        node.children = split(text, suffixes, node);
        room -= node.children.length;
        for (const child of node.children) {
          if (child.depth < MAX_DEPTH && child.end - child.start >= MIN_RANKS) waiting.push(child);
        }
      }
    }
    waiting = later;
  }
  return encode(root);
}

function split(text: Uint8Array, suffixes: Uint32Array, { start, end, depth }: Node): Node[] {
  const children: Node[] = [];
  // The suffix that ends here, if there is one, comes first and belongs to no child.
  let from = suffixes[start] + depth === text.length ? start + 1 : start;
  while (from < end) {
    const label = text[suffixes[from] + depth];
    // Most children are small, so gallop before bisecting.
    let inside = from;
    let outside = from + 1;
    while (outside < end && text[suffixes[outside] + depth] === label) {
      inside = outside;
      outside = Math.min(end, from + 4 * (outside - from));
    }
    while (outside - inside > 1) {
      const middle = (inside + outside) >>> 1;
      if (text[suffixes[middle] + depth] === label) inside = middle;
      else outside = middle;
    }
    children.push({ start: from, end: outside, depth: depth + 1, label, children: NO_CHILDREN });
    from = outside;
  }
  return children;
}

function encode(root: Node): Uint32Array {
  const order = [root];
  const words: number[] = [];
  for (const node of order) {
    words.push(node.start, (order.length << 8) | node.label);
    for (const child of node.children) order.push(child);
  }
  words.push(0, order.length << 8);
  return Uint32Array.from(words);
}
