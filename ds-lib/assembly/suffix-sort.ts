// AssemblyScript. Suffix sorting by induced sorting: SA-IS (Nong, Zhang and Chan, 2009), in linear time.
//
// A suffix is S if it is smaller than the next one, else L; an S suffix that follows an L suffix is LMS. The end of
// the text sorts before every symbol. The stretches between LMS suffixes get names in their order, the string of
// names is sorted in the same way, and the order of all suffixes is induced from that of the LMS suffixes.
import { clear, get, put, symbol, translate, wordAt } from "./suffix-sort/arrays";
import { findBuckets, markLms } from "./suffix-sort/classify";
import { nameByDictionary } from "./suffix-sort/dictionary";
import { induceL, induceS } from "./suffix-sort/induce";
import { nameLmsSubstrings, sortLmsSubstrings } from "./suffix-sort/substrings";

/** Turns the sorted ranks in `sa[0, m)` into LMS suffixes, and moves each to the tail of its bucket. */
function placeLms<T>(text: usize, sa: usize, n: i32, m: i32, bounds: usize, work: usize, k: i32, marks: usize): void {
  const suffixes = wordAt(sa, n - m);
  clear(work, 0, k);
  for (let base = 0, count = 0; base < n; base += 32) {
    for (let word = get(marks, base >> 5); word !== 0; word &= word - 1) {
      const suffix = base + ctz(word);
      const first = inline.always(symbol<T>(text, suffix));
      inline.always(put(suffixes, count++, suffix));
      inline.always(put(work, first, inline.always(get(work, first)) + 1));
    }
  }
  translate(sa, m, suffixes);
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
  const bounds = wordAt(marks, (n >> 5) + 2);
  // The level below may overwrite `work`.
  const work = wordAt(bounds, k + 1);
  findBuckets<T>(text, n, bounds, k);
  const m = markLms<T>(text, n, marks);
  if (m > 0) {
    let names = sizeof<T>() === 1 ? nameByDictionary(text, sa, n, m, marks, work) : 0;
    if (names === 0) {
      sortLmsSubstrings<T>(text, sa, n, bounds, work, k, marks);
      names = nameLmsSubstrings<T>(text, sa, n, m, marks);
    }
    const reduced = wordAt(sa, n - m);
    if (names < m) sort<i32>(reduced, sa, m, names, work);
    else for (let i = 0; i < m; i++) put(sa, get(reduced, i), i);
  }
  placeLms<T>(text, sa, n, m, bounds, work, k, marks);
  induceL<T>(text, sa, n, bounds, work, k, true);
  induceS<T>(text, sa, n, bounds, work, k, true);
}

/** The kernel's own buffers lie below this address. */
export function firstFreeAddress(): usize {
  return __heap_base;
}

/** Sorts the suffixes of n > 0 bytes into `sa`. Up to 5n + 8192 bytes from `free` on are scratch. */
export function sortSuffixes(text: usize, sa: usize, n: i32, free: usize): void {
  sort<u8>(text, sa, n, 256, free);
}
