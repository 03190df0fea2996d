/**
 * An ordered tree in two bits a node (Munro and Raman, 1997; Navarro and Sadakane, 2014): a walk round the tree
 * writes 1 on entering a node and 0 on leaving it. A node is known by the place of its 1, so the root is 0.
 *
 * The *excess* at a place is the ones less the zeros before it: at a node, the number of its ancestors. Every
 * operation is a search for the nearest place where the excess is below some bound.
 */
import type { Part } from "../container/part.js";
import { BitVector, rankDirectory } from "./bit-vector.js";
import { buildMinimumTree, MinimumTree } from "./minimum-tree.js";

/** Places per stored minimum: a search walks at most two such blocks, a byte at a time, and the minima add 14%. */
const BLOCK_SHIFT = 8;
const BLOCK_PLACES = 1 << BLOCK_SHIFT;

/** For each byte: how it changes the excess, and the lowest change at any of its eight places. */
const CHANGE = new Int8Array(256);
const DIP = new Int8Array(256);
for (let byte = 0; byte < 256; byte++) {
  for (let bit = 0; bit < 8; bit++) {
    DIP[byte] = Math.min(DIP[byte], CHANGE[byte]);
    CHANGE[byte] += (byte >> bit) & 1 ? 1 : -1;
  }
}

/** A leaf is a 1 followed by a 0. */
function leafStarts(word: number, nextWord: number): number {
  return word & ~((word >>> 1) | (nextWord << 31));
}

class LeafVector extends BitVector {
  protected override word(index: number): number {
    const word = this.bits.u32(index);
    return word === 0 ? 0 : leafStarts(word, this.bits.u32(index + 1));
  }
}

/** The parts of a tree whose walk is `shape`, from `allocateBits`. */
export function buildParentheses(shape: Uint32Array): Record<string, Uint32Array> {
  const bytes = new Uint8Array(shape.buffer, shape.byteOffset, shape.byteLength);
  const minima = new Uint32Array(blockCount(bytes.length)).fill(0xffffffff);
  for (let at = 0, excess = 0; at < bytes.length; excess += CHANGE[bytes[at++]]) {
    const block = at >> (BLOCK_SHIFT - 3);
    minima[block] = Math.min(minima[block], Math.max(0, excess + DIP[bytes[at]]));
  }
  const leaves = shape.map((word, index) => (word === 0 ? 0 : leafStarts(word, shape[index + 1])));
  return {
    shape,
    shapeRanks: rankDirectory(shape),
    shapeLeafRanks: rankDirectory(leaves),
    shapeMinima: buildMinimumTree(minima),
  };
}

function blockCount(bytes: number): number {
  return Math.ceil((8 * bytes) / BLOCK_PLACES);
}

export class BalancedParentheses {
  private readonly shape: Part;
  private readonly opens: BitVector;
  private readonly leaves: BitVector;
  private readonly minima: MinimumTree;

  constructor(parts: Readonly<Record<string, Part>>) {
    this.shape = parts.shape;
    this.opens = new BitVector(parts.shape, parts.shapeRanks);
    this.leaves = new LeafVector(parts.shape, parts.shapeLeafRanks);
    this.minima = new MinimumTree(parts.shapeMinima, blockCount(parts.shape.byteLength));
  }

  /** Whether a node starts at `place`. */
  isNode(place: number): boolean {
    return this.opens.get(place) === 1;
  }

  isLeaf(node: number): boolean {
    return !this.isNode(node + 1);
  }

  /** The place just past the node's subtree, which is its next sibling if it has one. */
  after(node: number): number {
    return this.nextBelow(node + 1, this.excess(node) + 1);
  }

  /** `node` is not the root. */
  parent(node: number): number {
    return this.previousBelow(node, this.excess(node));
  }

  lowestCommonAncestor(a: number, b: number): number {
    const left = Math.min(a, b);
    return a === b ? a : this.previousBelow(left, this.minimum(left + 1, Math.max(a, b) + 1));
  }

  leavesBefore(place: number): number {
    return this.leaves.rank(place);
  }

  /** The leaf that has `rank` others to its left. */
  leaf(rank: number): number {
    return this.leaves.select(rank);
  }

  private excess(place: number): number {
    return 2 * this.opens.rank(place) - place;
  }

  /** The first place from `from` on with an excess below `bound`. There must be one. */
  private nextBelow(from: number, bound: number): number {
    let excess = this.excess(from);
    let place = from;
    while (excess >= bound) {
      const byte = this.shape.u8(place >> 3);
      if (place % 8 === 0 && excess + DIP[byte] >= bound) {
        excess += CHANGE[byte];
        place += 8;
      } else excess += 2 * ((byte >> (place++ & 7)) & 1) - 1;
      if (place % BLOCK_PLACES === 0) {
        place = this.minima.nextBelow(place >> BLOCK_SHIFT, bound) << BLOCK_SHIFT;
        excess = this.excess(place);
      }
    }
    return place;
  }

  /** The last place up to `from`, inclusive, with an excess below `bound`. There must be one. */
  private previousBelow(from: number, bound: number): number {
    let excess = this.excess(from);
    let place = from;
    while (excess >= bound) {
      if (place % BLOCK_PLACES === 0) {
        place = (this.minima.previousBelow((place >> BLOCK_SHIFT) - 1, bound) + 1) << BLOCK_SHIFT;
        excess = this.excess(place);
      }
      const byte = this.shape.u8((place - 1) >> 3);
      if (place % 8 === 0 && excess - CHANGE[byte] + DIP[byte] >= bound) {
        excess -= CHANGE[byte];
        place -= 8;
      } else excess -= 2 * ((byte >> (--place & 7)) & 1) - 1;
    }
    return place;
  }

  /** The lowest excess at places [from, to). */
  private minimum(from: number, to: number): number {
    const firstWhole = (from + BLOCK_PLACES - 1) >> BLOCK_SHIFT;
    const lastWhole = to >> BLOCK_SHIFT;
    if (firstWhole >= lastWhole) return this.scanMinimum(from, to);
    return Math.min(
      this.scanMinimum(from, firstWhole << BLOCK_SHIFT),
      this.minima.minimum(firstWhole, lastWhole),
      this.scanMinimum(lastWhole << BLOCK_SHIFT, to),
    );
  }

  private scanMinimum(from: number, to: number): number {
    let least = Infinity;
    for (let place = from, excess = this.excess(from); place < to; ) {
      const byte = this.shape.u8(place >> 3);
      const whole = place % 8 === 0 && place + 8 <= to;
      least = Math.min(least, whole ? excess + DIP[byte] : excess);
      excess += whole ? CHANGE[byte] : 2 * ((byte >> (place & 7)) & 1) - 1;
      place += whole ? 8 : 1;
    }
    return least;
  }
}
