import { MAX_MATCH_BYTES } from "../limits/limits.js";
import { listsExplode, MAX_SPANS } from "./budget.js";

/** The side at which spans grow. */
export type Direction = typeof RIGHT | typeof LEFT;
export const RIGHT = 1;
export const LEFT = -1;

/**
 * A list of stretches of corpus text.
 *
 * 1. A span's *anchor* is its fixed end: its start while it grows to the right, its end while it grows to the left.
 *    Its *edge*, the other end, is at `anchor + direction * length`.
 * 2. Between operators, a list is sorted by anchor and then length, has no duplicates, and is never changed.
 */
export class Spans {
  anchors: Float64Array;
  lengths: Uint32Array;
  count = 0;

  constructor(capacity: number) {
    if (capacity > MAX_SPANS) throw listsExplode();
    this.anchors = new Float64Array(capacity);
    this.lengths = new Uint32Array(capacity);
  }

  push(anchor: number, length: number): void {
    if (this.count === this.anchors.length) this.reserve(1);
    if (length > MAX_MATCH_BYTES) throw listsExplode();
    this.anchors[this.count] = anchor;
    this.lengths[this.count++] = length;
  }

  /** Adds spans [from, to) of `other`. */
  append(other: Spans, from = 0, to = other.count): this {
    this.reserve(to - from);
    this.anchors.set(other.anchors.subarray(from, to), this.count);
    this.lengths.set(other.lengths.subarray(from, to), this.count);
    this.count += to - from;
    return this;
  }

  /** Makes room for `more` spans, replacing the arrays if need be. */
  reserve(more: number): void {
    const { anchors, lengths, count } = this;
    if (count + more <= anchors.length) return;
    if (count + more > MAX_SPANS) throw listsExplode();
    const capacity = Math.min(MAX_SPANS, Math.max(count + more, 4 * count, 8));
    this.anchors = new Float64Array(capacity);
    this.lengths = new Uint32Array(capacity);
    this.anchors.set(anchors.subarray(0, count));
    this.lengths.set(lengths.subarray(0, count));
  }

  /** The first span whose anchor is at least `position`. It gallops from `near`, so a close guess makes it quick. */
  seek(position: number, near: number): number {
    const { anchors, count } = this;
    let low = near;
    let high = near;
    for (let stride = 1; low > 0 && anchors[low - 1] >= position; stride *= 2) {
      high = low - 1;
      low = Math.max(0, low - stride);
    }
    for (let stride = 1; high < count && anchors[high] < position; stride *= 2) {
      low = high + 1;
      high = Math.min(count, high + stride);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (anchors[middle] < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
