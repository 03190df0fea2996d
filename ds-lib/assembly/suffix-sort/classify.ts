// AssemblyScript. The passes that read the text in order: bucket sizes and suffix types.
import { clear, get, put, symbol } from "./arrays";

/** `bounds[c]` becomes the rank of the first suffix that starts with c, for c up to k inclusive. */
export function findBuckets<T>(text: usize, n: i32, bounds: usize, k: i32): void {
  clear(bounds, 0, k + 1);
  for (let i = 0; i < n; i++) {
    const next = inline.always(symbol<T>(text, i)) + 1;
    inline.always(put(bounds, next, inline.always(get(bounds, next)) + 1));
  }
  for (let c = 1; c <= k; c++) put(bounds, c, get(bounds, c) + get(bounds, c - 1));
}

/** Of the 32 symbols at `address`, those less than the next (low word) and those equal to it (high word). */
function compareNeighbours<T>(address: usize): u64 {
  let less = 0;
  let equal = 0;
  for (let at = 0; at < 32; at += 16 >> alignof<T>()) {
    const here = v128.load(address + (at << alignof<T>()));
    const next = v128.load(address + (at << alignof<T>()), sizeof<T>());
    less |= v128.bitmask<T>(v128.lt<T>(here, next)) << at;
    equal |= v128.bitmask<T>(v128.eq<T>(here, next)) << at;
  }
  return ((equal as u64) << 32) | (less as u32 as u64);
}

/**
 * Sets bit i of `marks` for each LMS suffix i, and returns their number. A suffix is S if its symbol is less than the
 * next, or equal to it and the next suffix is S: the carry chain of an adder, resolved here in five steps a word.
 */
export function markLms<T>(text: usize, n: i32, marks: usize): i32 {
  const lastWord = (n - 1) >> 5;
  let count = 0;
  let above: u32 = 0;
  for (let word = lastWord; word >= 0; word--) {
    // The last suffix is L, whatever lies behind it in memory.
    const valid: u32 = word === lastWord ? (1 << ((n - 1) & 31)) - 1 : -1;
    const order = inline.always(compareNeighbours<T>(text + ((word as usize) << (5 + alignof<T>()))));
    let equal = ((order >> 32) as u32) & valid;
    let isS = ((order as u32) & valid) | (equal & (above << 31));
    for (let reach: u32 = 1; reach < 32; reach <<= 1) {
      isS |= equal & (isS >> reach);
      equal &= equal >> reach;
    }
    const lms = above & ~((above << 1) | (isS >> 31));
    inline.always(put(marks, word + 1, lms));
    count += popcnt(lms);
    above = isS;
  }
  const lms = above & ~((above << 1) | 1);
  put(marks, 0, lms);
  return count + popcnt(lms);
}
