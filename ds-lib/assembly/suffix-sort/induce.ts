// AssemblyScript. The two passes of induced sorting.
//
// No type array is kept: an entry's sign bit says that the suffix before it is S, an idea from Yuta Mori's sais. So
// the L pass induces from the positive entries and the S pass from the negative. 0 is empty, or the first suffix.
//
// Done entry by entry, each step would wait for a cache miss behind a branch that cannot be predicted. So a pass takes
// a block in short loops without such branches: pick the entries that induce, fetch their symbols, place the suffixes.
// A suffix that lands inside the block cuts it short there. The next block is then smaller, which bounds the waste.
import { BLOCK, get, prefetch, put, symbol } from "./arrays";

const VALUE: i32 = i32.MAX_VALUE;
const MIN_BLOCK: i32 = 4;

/** For each picked entry: its index in `sa`, the entry that it induces, and that suffix's first symbol. */
const PICKED: usize = memory.data(4 * BLOCK + 4);
const INDUCED: usize = memory.data(4 * BLOCK);
const SYMBOLS: usize = memory.data(4 * BLOCK);

/** `isS` is the type of the suffixes that are induced: 0 or 1. */
function fetch<T>(text: usize, sa: usize, count: i32, cursors: usize, isS: i32): void {
  for (let j = 0; j < count; j++) {
    inline.always(put(INDUCED, j, (inline.always(get(sa, inline.always(get(PICKED, j)))) & VALUE) - 1));
  }
  prefetch<T>(text, INDUCED, count);
  for (let j = 0; j < count; j++) {
    const suffix = inline.always(get(INDUCED, j));
    const first = inline.always(symbol<T>(text, suffix));
    inline.always(put(SYMBOLS, j, first));
    const before = inline.always(symbol<T>(text, suffix - 1));
    inline.always(put(INDUCED, j, suffix | ((i32(before < first + isS) & i32(suffix > 0)) << 31)));
  }
  if (sizeof<T>() > 1) prefetch<i32>(cursors, SYMBOLS, count);
}

/** Left to right: puts each L suffix at the head of its bucket. Unless `final`, entries that have served are erased. */
export function induceL<T>(text: usize, sa: usize, n: i32, bounds: usize, heads: usize, k: i32, final: bool): void {
  memory.copy(heads, bounds, (k as usize) << 2);
  const last = symbol<T>(text, n - 1);
  put(sa, get(heads, last), (n - 1) | (i32(n > 1 && symbol<T>(text, n - 2) < last) << 31));
  put(heads, last, get(heads, last) + 1);
  for (let start = 0, size = BLOCK; start < n; ) {
    let end = min(start + size, n);
    let count = 0;
    for (let i = start; i < end; i++) {
      inline.always(put(PICKED, count, i));
      count += i32(inline.always(get(sa, i)) > 0);
    }
    inline.always(fetch<T>(text, sa, count, heads, 0));
    for (let j = 0; j < count; j++) {
      const index = inline.always(get(PICKED, j));
      if (index >= end) break;
      const first = inline.always(get(SYMBOLS, j));
      const slot = inline.always(get(heads, first));
      inline.always(put(heads, first, slot + 1));
      inline.always(put(sa, slot, inline.always(get(INDUCED, j))));
      if (!final) inline.always(put(sa, index, 0));
      end = min(end, slot);
    }
    size = min(2 * (end - start) + MIN_BLOCK, BLOCK);
    start = end;
  }
}

/** Right to left: puts each S suffix at the tail of its bucket. Unless `final`, only the LMS suffixes are left. */
export function induceS<T>(text: usize, sa: usize, n: i32, bounds: usize, tails: usize, k: i32, final: bool): void {
  memory.copy(tails, bounds + 4, (k as usize) << 2);
  const keep = final ? VALUE : 0;
  for (let start = n - 1, size = BLOCK; start >= 0; ) {
    let end = max(start - size, -1);
    let count = 0;
    for (let i = start; i > end; i--) {
      inline.always(put(PICKED, count, i));
      count += inline.always(get(sa, i)) >>> 31;
    }
    inline.always(fetch<T>(text, sa, count, tails, 1));
    for (let j = 0; j < count; j++) {
      const index = inline.always(get(PICKED, j));
      if (index <= end) break;
      const first = inline.always(get(SYMBOLS, j));
      const entry = inline.always(get(INDUCED, j));
      const slot = inline.always(get(tails, first)) - 1;
      inline.always(put(tails, first, slot));
      inline.always(put(sa, slot, entry));
      inline.always(put(sa, index, (entry + 1) & keep));
      end = max(end, slot);
    }
    size = min(2 * (start - end) + MIN_BLOCK, BLOCK);
    start = end;
  }
}
