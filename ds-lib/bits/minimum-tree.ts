/**
 * Finds the nearest value below a bound, in logarithmic time. The values are stored first; then comes the minimum of
 * each group of them, and so on up to a single group.
 */
import type { Part } from "../container/part.js";

/** Eight words are half a cache line, and the upper levels add a seventh. */
const GROUP_SHIFT = 3;
const GROUP_MASK = (1 << GROUP_SHIFT) - 1;

/** Where each level starts, and where the last one ends. */
function levelStarts(count: number): number[] {
  const starts = [0, count];
  for (let size = count; size > GROUP_MASK + 1; ) {
    size = (size + GROUP_MASK) >> GROUP_SHIFT;
    starts.push(starts[starts.length - 1] + size);
  }
  return starts;
}

export function buildMinimumTree(values: Uint32Array): Uint32Array {
  const starts = levelStarts(values.length);
  const tree = new Uint32Array(starts[starts.length - 1]).fill(0xffffffff);
  tree.set(values);
  for (let level = 0; level + 2 < starts.length; level++) {
    for (let at = starts[level]; at < starts[level + 1]; at++) {
      const parent = starts[level + 1] + ((at - starts[level]) >> GROUP_SHIFT);
      tree[parent] = Math.min(tree[parent], tree[at]);
    }
  }
  return tree;
}

export class MinimumTree {
  private readonly starts: readonly number[];

  constructor(
    private readonly tree: Part,
    count: number,
  ) {
    this.starts = levelStarts(count);
  }

  /** The first index from `from` on whose value is below `bound`, or -1. */
  nextBelow(from: number, bound: number): number {
    const { tree, starts } = this;
    let level = 0;
    let index = from;
    for (;;) {
      if (starts[level] + index >= starts[level + 1]) return -1;
      if (tree.u32(starts[level] + index) < bound) break;
      if ((++index & GROUP_MASK) === 0 && level + 2 < starts.length) {
        index >>= GROUP_SHIFT;
        level++;
      }
    }
    while (level-- > 0) {
      index <<= GROUP_SHIFT;
      while (tree.u32(starts[level] + index) >= bound) index++;
    }
    return index;
  }

  /** The last index up to `from`, inclusive, whose value is below `bound`, or -1. */
  previousBelow(from: number, bound: number): number {
    const { tree, starts } = this;
    let level = 0;
    let index = from;
    for (;;) {
      if (index < 0) return -1;
      if (tree.u32(starts[level] + index) < bound) break;
      if ((index-- & GROUP_MASK) === 0) {
        index >>= GROUP_SHIFT;
        level++;
      }
    }
    while (level-- > 0) {
      index = (index << GROUP_SHIFT) + GROUP_MASK;
      while (tree.u32(starts[level] + index) >= bound) index--;
    }
    return index;
  }

  /** The least of values [from, to); Infinity if there are none. */
  minimum(from: number, to: number): number {
    const { tree, starts } = this;
    let least = Infinity;
    for (let level = 0, low = from, high = to; low < high; level++, low >>= GROUP_SHIFT, high >>= GROUP_SHIFT) {
      const isTop = level + 2 === starts.length;
      while (low < high && (isTop || low & GROUP_MASK)) least = Math.min(least, tree.u32(starts[level] + low++));
      while (low < high && high & GROUP_MASK) least = Math.min(least, tree.u32(starts[level] + --high));
    }
    return least;
  }
}
