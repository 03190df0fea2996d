/**
 * The suffix tree's arrays. Every suffix has a leaf, known by its rank; one that is a prefix of others hangs first,
 * by an empty edge. Inner nodes are numbered so that siblings are consecutive, in label order, and the root is 0.
 *
 *   nodes        per inner node: the ranks [start, end) of the leaves below it, and its string depth
 *   edges        per inner node: its first inner child, then `inner children << 8 | the first byte of its edge`
 *   leaves       per leaf: where its suffix starts. The whole label of any edge above it is in the text from there.
 *   leafLabels   per leaf: the first byte of its edge, or 0 if that is empty
 *
 * A node's leaf children are those of its ranks that no inner child covers.
 */

export const NODE_WORDS = 3;
export const START = 0;
export const END = 1;
export const DEPTH = 2;

export const EDGE_WORDS = 2;
export const FIRST_CHILD = 0;
export const COUNT_AND_LABEL = 1;

/** Builds the tree bottom-up in one pass over the LCP array (Kasai and others, 2001), which it overwrites. */
export function buildTree(text: Uint8Array, leaves: Uint32Array, lcp: Uint32Array): Record<string, ArrayBufferView> {
  const { length } = text;
  const leafLabels = labelLeaves(text, leaves, lcp);
  const writer = new NodeWriter(text, leaves);
  // The nodes that are still open. There are never more than ranks passed, so their depths fit in the used LCP entries.
  const starts = new Uint32Array(length);
  const depths = lcp;
  for (let rank = 1, top = 0; rank <= length; rank++) {
    const shared = rank < length ? lcp[rank] : 0;
    let start = rank - 1;
    for (; depths[top] > shared; top--) {
      start = starts[top];
      writer.close(start, rank, depths[top]);
    }
    if (depths[top] < shared) {
      starts[++top] = start;
      depths[top] = shared;
    }
  }
  writer.close(0, length, 0);
  return { text, leaves, leafLabels, ...writer.finish() };
}

function labelLeaves(text: Uint8Array, leaves: Uint32Array, lcp: Uint32Array): Uint8Array {
  const { length } = text;
  const labels = new Uint8Array(length);
  for (let rank = 0; rank < length; rank++) {
    const rise = (rank + 1 < length ? lcp[rank + 1] : 0) - lcp[rank];
    // The greater of the two, without a branch that would keep the reads of the text from overlapping.
    const position = leaves[rank] + lcp[rank] + (rise & ~(rise >> 31));
    if (position < length) labels[rank] = text[position];
  }
  return labels;
}

/** Numbers grow from the arrays' front. Closed nodes wait for their parent in a stack that grows from the back. */
class NodeWriter {
  private readonly nodes: Uint32Array;
  private readonly edges: Uint32Array;
  private readonly capacity: number;
  private numbered = 1;
  private waiting: number;

  constructor(
    private readonly text: Uint8Array,
    private readonly leaves: Uint32Array,
  ) {
    // There are no more inner nodes than leaves, and pages that are never touched cost nothing. The spare room lets
    // a full set of siblings move without overwriting each other.
    this.capacity = text.length + 1 + Math.min(text.length, 256);
    this.waiting = this.capacity;
    this.nodes = new Uint32Array(this.capacity * NODE_WORDS);
    this.edges = new Uint32Array(this.capacity * EDGE_WORDS);
  }

  close(start: number, end: number, depth: number): void {
    const { nodes, edges, numbered } = this;
    let beyond = this.waiting;
    while (beyond < this.capacity && nodes[beyond * NODE_WORDS + START] >= start) beyond++;
    const count = beyond - this.waiting;
    for (let child = 0; child < count; child++) {
      this.move(beyond - 1 - child, numbered + child);
      const label = this.text[this.leaves[nodes[(numbered + child) * NODE_WORDS + START]] + depth];
      edges[(numbered + child) * EDGE_WORDS + COUNT_AND_LABEL] |= label;
    }
    const node = beyond - 1;
    nodes[node * NODE_WORDS + START] = start;
    nodes[node * NODE_WORDS + END] = end;
    nodes[node * NODE_WORDS + DEPTH] = depth;
    edges[node * EDGE_WORDS + FIRST_CHILD] = numbered;
    edges[node * EDGE_WORDS + COUNT_AND_LABEL] = count << 8;
    this.waiting = node;
    this.numbered += count;
  }

  /** The root has been closed. */
  finish(): { nodes: Uint32Array; edges: Uint32Array } {
    this.move(this.waiting, 0);
    return {
      nodes: this.nodes.subarray(0, this.numbered * NODE_WORDS),
      edges: this.edges.subarray(0, this.numbered * EDGE_WORDS),
    };
  }

  private move(from: number, to: number): void {
    const { nodes, edges } = this;
    for (let word = 0; word < NODE_WORDS; word++) nodes[to * NODE_WORDS + word] = nodes[from * NODE_WORDS + word];
    for (let word = 0; word < EDGE_WORDS; word++) edges[to * EDGE_WORDS + word] = edges[from * EDGE_WORDS + word];
  }
}
