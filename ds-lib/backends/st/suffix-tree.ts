import type { Stored } from "../../backend-data.js";
import type { ByteSet } from "../../byte-set.js";
import { BLOCK_BYTES } from "../../container/format.js";
import type { Part } from "../../container/part.js";
import { lcpArray } from "../../suffix-sort/lcp.js";
import { sortSuffixes } from "../../suffix-sort/suffix-sort.js";
import { PLAIN_TEXT_IN_MEMORY, PLAIN_TEXT_ON_DISK } from "../../text-index/plain-text-costs.js";
import { type Backend, type Costs, type Cursor, CursorTextIndex } from "../../text-index/text-index.js";
import { buildTree, COUNT_AND_LABEL, DEPTH, EDGE_WORDS, END, FIRST_CHILD, NODE_WORDS, START } from "./build-tree.js";

const IN_MEMORY: Costs = { ...PLAIN_TEXT_IN_MEMORY, step: 90, locate: 1.2 };
const ON_DISK: Costs = { ...PLAIN_TEXT_ON_DISK, step: 2000, locate: 14 };

/** The `node` of a cursor on a leaf's edge. Any other has the inner node at, or next below, the end of its string. */
const LEAF = -1;

/** A suffix tree (Weiner, 1973) in the flat arrays of build-tree.ts. Searches walk down its edges. */
export class SuffixTree extends CursorTextIndex {
  readonly direction = "right";
  readonly readUnit = BLOCK_BYTES;
  readonly length: number;
  readonly costs: Costs;
  readonly residentText: Uint8Array | undefined;
  private readonly text: Part;
  private readonly nodes: Part;
  private readonly edges: Part;
  private readonly leaves: Part;
  private readonly leafLabels: Part;

  constructor({ parts }: Stored<Part>) {
    super();
    this.text = parts.text;
    this.nodes = parts.nodes;
    this.edges = parts.edges;
    this.leaves = parts.leaves;
    this.leafLabels = parts.leafLabels;
    this.length = parts.text.byteLength;
    this.residentText = parts.text.bytes;
    this.costs = this.residentText ? IN_MEMORY : ON_DISK;
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    this.text.read(from, to, target, at);
  }

  locateRanks(start: number, end: number, target: Uint32Array, at: number): void {
    this.leaves.readWords(start, end, target, at);
  }

  root(): Cursor {
    return this.atNode(0, 0);
  }

  /** The string depth at the lower end of the cursor's edge. */
  edgeEnd({ node, start }: Cursor): number {
    return node === LEAF ? this.length - this.leaves.u32(start) : this.field(node, DEPTH);
  }

  extend(cursor: Cursor, bytes: Uint8Array, from: number, to: number): Cursor | undefined {
    let { node, start, depth } = cursor;
    for (let next = from; next < to; ) {
      const edgeLeft = node === LEAF ? to - next : Math.min(to - next, this.field(node, DEPTH) - depth);
      if (edgeLeft > 0) {
        if (!this.textMatches(this.leaves.u32(start) + depth, bytes, next, edgeLeft)) return undefined;
        next += edgeLeft;
        depth += edgeLeft;
        continue;
      }
      const byte = bytes[next++];
      const first = this.firstChild(node);
      const last = first + this.childCount(node);
      const child = this.firstAtLeast(first, last, byte);
      if (child < last && this.label(child) === byte) {
        node = child;
        start = this.field(child, START);
      } else {
        const gapEnd = child < last ? this.field(child, START) : this.field(node, END);
        start = child > first ? this.field(child - 1, END) : this.firstLabelledRank(start, depth);
        while (start < gapEnd && this.leafLabels.u8(start) !== byte) start++;
        if (start === gapEnd) return undefined;
        node = LEAF;
      }
      depth++;
    }
    return { start, end: node === LEAF ? start + 1 : this.field(node, END), depth, node };
  }

  branch(cursor: Cursor, set: ByteSet, visit: (child: Cursor, byte: number) => void): void {
    const { start, end, depth, node } = cursor;
    const { table } = set;
    const edgeEnd = this.edgeEnd(cursor);
    if (depth < edgeEnd) {
      const byte = this.text.u8(this.leaves.u32(start) + depth);
      if (table[byte] === 1) visit({ start, end, depth: depth + 1, node }, byte);
      return;
    }
    if (node === LEAF) return;
    const last = this.firstChild(node) + this.childCount(node);
    for (let child = this.firstChild(node), rank = this.firstLabelledRank(start, depth); ; child++) {
      for (const gapEnd = child < last ? this.field(child, START) : end; rank < gapEnd; rank++) {
        const byte = this.leafLabels.u8(rank);
        if (table[byte] === 1) visit({ start: rank, end: rank + 1, depth: depth + 1, node: LEAF }, byte);
      }
      if (child === last) return;
      if (table[this.label(child)] === 1) visit(this.atNode(child, depth + 1), this.label(child));
      rank = this.field(child, END);
    }
  }

  private atNode(node: number, depth: number): Cursor {
    return { start: this.field(node, START), end: this.field(node, END), depth, node };
  }

  private field(node: number, word: number): number {
    return this.nodes.u32(node * NODE_WORDS + word) | 0;
  }

  private firstChild(node: number): number {
    return this.edges.u32(node * EDGE_WORDS + FIRST_CHILD) | 0;
  }

  private childCount(node: number): number {
    return this.edges.u32(node * EDGE_WORDS + COUNT_AND_LABEL) >>> 8;
  }

  private label(node: number): number {
    return this.edges.u32(node * EDGE_WORDS + COUNT_AND_LABEL) & 0xff;
  }

  /** The first of siblings [from, to) whose label is at least `byte`, or `to`. */
  private firstAtLeast(from: number, to: number, byte: number): number {
    let found = from;
    for (let left = to - from; left > 0; left >>= 1) {
      found += ((left + 1) >> 1) & ((this.label(found + (left >> 1)) - byte) >> 31);
    }
    return found;
  }

  /** A node's first rank, or its second if the first leaf hangs by an empty edge. */
  private firstLabelledRank(start: number, depth: number): number {
    return this.leafLabels.u8(start) === 0 && this.leaves.u32(start) + depth === this.length ? start + 1 : start;
  }

  private textMatches(position: number, bytes: Uint8Array, from: number, count: number): boolean {
    if (position + count > this.length) return false;
    for (let at = 0; at < count; at++) if (this.text.u8(position + at) !== bytes[from + at]) return false;
    return true;
  }
}

export const suffixTree: Backend = {
  id: 0,
  name: "st",
  suffix: ".st",
  description: "suffix tree",
  defaults: {},
  buildMemory: 36,
  build(text) {
    const suffixes = sortSuffixes(text);
    return { parts: buildTree(text, suffixes, lcpArray(text, suffixes)), numbers: {} };
  },
  open: (stored) => new SuffixTree(stored),
};
