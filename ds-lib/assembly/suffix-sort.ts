// AssemblyScript. Suffix sorting by induced sorting: SA-IS (Nong, Zhang and Chan, 2009), in linear time.
//
// A suffix is S if it is smaller than the next one, else L; an S suffix that follows an L suffix is LMS. The end of
// the text sorts before every symbol. No type array is kept: the sign bit of an entry says that the current pass
// must not induce from it, an idea from Yuta Mori's sais. An entry of 0 is empty or the first suffix; neither induces.
// Arrays are addresses, and T is the symbol type: bytes at the top level, 32-bit names below.

const FLAG: i32 = i32.MIN_VALUE;
const VALUE: i32 = i32.MAX_VALUE;
/** Entries whose symbols are fetched together before a pass handles them. */
const BLOCK: i32 = 256;

/** Exported only so that the loads in `gather` are not optimised away. */
export let gathered: i32 = 0;

function get(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

function put(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

function symbol<T>(text: usize, index: i32): i32 {
  return load<T>(text + ((index as usize) << alignof<T>())) as i32;
}

function clear(array: usize, from: i32, to: i32): void {
  memory.fill(array + ((from as usize) << 2), 0, ((to - from) as usize) << 2);
}

/** WebAssembly has no prefetch, but in a loop without branches the cache misses overlap just as well. */
function gather<T>(text: usize, sa: usize, from: i32, to: i32): void {
  let sum = 0;
  for (let i = from; i < to; i++) {
    const entry = inline.always(get(sa, i));
    sum += inline.always(symbol<T>(text, entry & ~(entry >> 31)));
  }
  gathered += sum;
}

/** Left to right: puts each L suffix at the head of its bucket. Unless `final`, entries that have served are erased. */
function induceL<T>(text: usize, sa: usize, n: i32, bounds: usize, heads: usize, k: i32, final: bool): void {
  memory.copy(heads, bounds, (k as usize) << 2);
  inline.always(pushL<T>(text, sa, heads, n - 1));
  const keep = final ? -1 : 0;
  for (let block = 0; block < n; block += BLOCK) {
    const end = min(block + BLOCK, n);
    gather<T>(text, sa, block, end);
    for (let i = block; i < end; i++) {
      const entry = inline.always(get(sa, i));
      if (entry > 0) {
        inline.always(put(sa, i, (entry | FLAG) & keep));
        inline.always(pushL<T>(text, sa, heads, entry - 1));
      } else {
        inline.always(put(sa, i, entry & VALUE));
      }
    }
  }
}

function pushL<T>(text: usize, sa: usize, heads: usize, suffix: i32): void {
  const first = inline.always(symbol<T>(text, suffix));
  const before = inline.always(symbol<T>(text, suffix - i32(suffix > 0)));
  const slot = inline.always(get(heads, first));
  inline.always(put(heads, first, slot + 1));
  inline.always(put(sa, slot, suffix | (i32(before < first) << 31)));
}

/** Right to left: puts each S suffix at the tail of its bucket. Unless `final`, LMS suffixes stay flagged. */
function induceS<T>(text: usize, sa: usize, n: i32, bounds: usize, tails: usize, k: i32, final: bool): void {
  memory.copy(tails, bounds + 4, (k as usize) << 2);
  const keep = final ? VALUE : -1;
  for (let block = n; block > 0; block -= BLOCK) {
    const start = max(block - BLOCK, 0);
    gather<T>(text, sa, start, block);
    for (let i = block - 1; i >= start; i--) {
      const entry = inline.always(get(sa, i));
      if (entry > 0) {
        const suffix = entry - 1;
        const first = inline.always(symbol<T>(text, suffix));
        const before = inline.always(symbol<T>(text, suffix - i32(suffix > 0)));
        const slot = inline.always(get(tails, first)) - 1;
        inline.always(put(tails, first, slot));
        inline.always(put(sa, slot, suffix | (i32(before > first) << 31)));
      } else {
        inline.always(put(sa, i, entry & keep));
      }
    }
  }
}

/** `bounds[c]` becomes the rank of the first suffix that starts with c, for c up to k inclusive. */
function findBuckets<T>(text: usize, n: i32, bounds: usize, k: i32): void {
  clear(bounds, 0, k + 1);
  for (let i = 0; i < n; i++) {
    const next = inline.always(symbol<T>(text, i)) + 1;
    inline.always(put(bounds, next, inline.always(get(bounds, next)) + 1));
  }
  for (let c = 1; c <= k; c++) put(bounds, c, get(bounds, c) + get(bounds, c - 1));
}

/** Sets bit i of `marks` for each LMS suffix i, and returns their number. Types are too irregular to branch on. */
function markLms<T>(text: usize, n: i32, marks: usize): i32 {
  let count = 0;
  let word = 0;
  let isS = 0;
  let current = symbol<T>(text, n - 1);
  for (let i = n - 1; i > 0; i--) {
    const before = inline.always(symbol<T>(text, i - 1));
    const beforeIsS = i32(before < current + isS);
    word = (word << 1) | (isS & ~beforeIsS);
    if ((i & 31) === 0) {
      inline.always(put(marks, i >> 5, word));
      count += popcnt(word);
      word = 0;
    }
    isS = beforeIsS;
    current = before;
  }
  put(marks, 0, word << 1);
  return count + popcnt(word);
}

/** Sorts the LMS substrings (from one LMS suffix to the next, inclusive) into the start of `sa`. */
function sortLmsSubstrings<T>(text: usize, sa: usize, n: i32, bounds: usize, work: usize, k: i32, marks: usize): void {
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
    inline.always(put(sa, kept, entry & VALUE));
    kept += entry >>> 31;
  }
}

function sameBytes(a: usize, b: usize, length: usize): bool {
  let done: usize = 0;
  for (; done + 16 < length; done += 16) {
    if (v128.any_true(v128.xor(v128.load(a + done), v128.load(b + done)))) return false;
  }
  const equal = i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done)));
  return (ctz(~equal) as usize) >= length - done;
}

/** Numbers the m sorted LMS substrings, writes the names in text order to the end of `sa`, and counts the distinct. */
function nameLmsSubstrings<T>(text: usize, sa: usize, n: i32, m: i32, marks: usize): i32 {
  // LMS suffixes are at least 2 apart, so suffix i has slot i / 2 to itself: first for a length, then for a name.
  const slots = sa + ((m as usize) << 2);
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
    let sum = 0;
    for (let i = block; i < end; i++) {
      const suffix = inline.always(get(sa, i));
      sum += inline.always(get(slots, suffix >> 1)) + inline.always(symbol<T>(text, suffix));
    }
    gathered += sum;
    for (let i = block; i < end; i++) {
      const suffix = inline.always(get(sa, i));
      const length = inline.always(get(slots, suffix >> 1));
      const address = text + ((suffix as usize) << alignof<T>());
      const same = inline.always(
        sameBytes(address, previous, (min(length, previousLength & VALUE) as usize) << alignof<T>()),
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

/** Turns the sorted ranks in `sa[0, m)` into LMS suffixes, and moves each to the tail of its bucket. */
function placeLms<T>(text: usize, sa: usize, n: i32, m: i32, bounds: usize, work: usize, k: i32, marks: usize): void {
  const suffixes = sa + (((n - m) as usize) << 2);
  clear(work, 0, k);
  for (let base = 0, count = 0; base < n; base += 32) {
    for (let word = get(marks, base >> 5); word !== 0; word &= word - 1) {
      const suffix = base + ctz(word);
      const first = inline.always(symbol<T>(text, suffix));
      inline.always(put(suffixes, count++, suffix));
      inline.always(put(work, first, inline.always(get(work, first)) + 1));
    }
  }
  for (let i = 0; i < m; i++) inline.always(put(sa, i, inline.always(get(suffixes, inline.always(get(sa, i))))));
  clear(sa, m, n);
  for (let c = k - 1, from = m - 1; c >= 0; c--) {
    let to = inline.always(get(bounds, c + 1)) - 1;
    for (let left = inline.always(get(work, c)); left > 0; left--) {
      const suffix = inline.always(get(sa, from));
      inline.always(put(sa, from--, 0));
      inline.always(put(sa, to--, suffix));
    }
  }
}

function sort<T>(text: usize, sa: usize, n: i32, k: i32, free: usize): void {
  const marks = free;
  const bounds = marks + ((((n >> 5) + 1) as usize) << 2);
  // The level below may overwrite `work`.
  const work = bounds + (((k + 1) as usize) << 2);
  findBuckets<T>(text, n, bounds, k);
  const m = markLms<T>(text, n, marks);
  if (m > 0) {
    sortLmsSubstrings<T>(text, sa, n, bounds, work, k, marks);
    const names = nameLmsSubstrings<T>(text, sa, n, m, marks);
    const reduced = sa + (((n - m) as usize) << 2);
    if (names < m) sort<i32>(reduced, sa, m, names, work);
    else for (let i = 0; i < m; i++) put(sa, get(reduced, i), i);
  }
  placeLms<T>(text, sa, n, m, bounds, work, k, marks);
  induceL<T>(text, sa, n, bounds, work, k, true);
  induceS<T>(text, sa, n, bounds, work, k, true);
}

/** Sorts the suffixes of n > 0 bytes into `sa`. Up to 5n + 4096 bytes from `free` on are scratch. */
export function sortSuffixes(text: usize, sa: usize, n: i32, free: usize): void {
  sort<u8>(text, sa, n, 256, free);
}
