// AssemblyScript. Names the LMS substrings by induced sorting, which suits any text.
import { BLOCK, clear, get, INDEXES, prefetch, put, sameBytes, symbol, wordAt } from "./arrays";
import { induceL, induceS } from "./induce";

/** Sorts the LMS substrings (from one LMS suffix to the next, inclusive) into the start of `sa`. */
export function sortLmsSubstrings<T>(
  text: usize,
  sa: usize,
  n: i32,
  bounds: usize,
  work: usize,
  k: i32,
  marks: usize,
): void {
  clear(sa, 0, n);
  memory.copy(work, bounds + 4, (k as usize) << 2);
  for (let base = 0; base < n; base += 32) {
    for (let word = get(marks, base >> 5); word !== 0; word &= word - 1) {
      const suffix = base + ctz(word);
      const first = inline.always(symbol<T>(text, suffix));
      const slot = inline.always(get(work, first)) - 1;
      inline.always(put(work, first, slot));
      inline.always(put(sa, slot, suffix));
    }
  }
  induceL<T>(text, sa, n, bounds, work, k, false);
  induceS<T>(text, sa, n, bounds, work, k, false);
  for (let i = 0, kept = 0; i < n; i++) {
    const entry = inline.always(get(sa, i));
    inline.always(put(sa, kept, entry));
    kept += i32(entry !== 0);
  }
}

/** Numbers the m sorted LMS substrings, writes the names in text order to the end of `sa`, and counts the distinct. */
export function nameLmsSubstrings<T>(text: usize, sa: usize, n: i32, m: i32, marks: usize): i32 {
  // LMS suffixes are at least 2 apart, so suffix i has slot i / 2 to itself: first for a length, then for a name.
  const slots = wordAt(sa, m);
  clear(sa, m, n);
  let last = -1;
  for (let base = 0; base < n; base += 32) {
    for (let word = get(marks, base >> 5); word !== 0; word &= word - 1) {
      const suffix = base + ctz(word);
      if (last >= 0) inline.always(put(slots, last >> 1, suffix - last + 1));
      last = suffix;
    }
  }
  // The last substring keeps length 0, so it equals no other.
  let names = 0;
  let previous = text;
  let previousLength = -1;
  for (let block = 0; block < m; block += BLOCK) {
    const end = min(block + BLOCK, m);
    prefetch<T>(text, wordAt(sa, block), end - block);
    for (let i = block; i < end; i++) inline.always(put(INDEXES, i - block, inline.always(get(sa, i)) >> 1));
    prefetch<i32>(slots, INDEXES, end - block);
    for (let i = block; i < end; i++) {
      const suffix = inline.always(get(sa, i));
      const length = inline.always(get(slots, suffix >> 1));
      const address = text + ((suffix as usize) << alignof<T>());
      const same = inline.always(
        sameBytes(address, previous, (min(length, previousLength & i32.MAX_VALUE) as usize) << alignof<T>()),
      );
      names += 1 - (i32(length === previousLength) & i32(same));
      inline.always(put(slots, suffix >> 1, names));
      previous = address;
      previousLength = length;
    }
  }
  for (let i = m + ((n - 1) >> 1), to = n - 1; i >= m; i--) {
    const name = inline.always(get(sa, i));
    inline.always(put(sa, to, name - 1));
    to -= i32(name !== 0);
  }
  return names;
}
