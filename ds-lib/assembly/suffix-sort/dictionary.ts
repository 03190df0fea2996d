// AssemblyScript. Names the LMS substrings of a byte text through a dictionary of the distinct ones.
//
// Real text repeats its LMS substrings, which are about as long as syllables, some twenty times each. One pass in text
// order finds the distinct ones with a hash table and copies them to a small text, each behind a byte 0xFF. They are
// LMS substrings there too, so only that text needs induced sorting, and it fits in the cache.
import { BLOCK, clear, get, INDEXES, prefetch, put, sameBytes, translate, wordAt } from "./arrays";
import { findBuckets, markLms } from "./classify";
import { sortLmsSubstrings } from "./substrings";

/** A slot of the table, and an item of a batch: the key (u64), the length, and a position. Length 0 is empty. */
const SLOT_SHIFT: usize = 4;
const LENGTH: usize = 8;
const POSITION: usize = 12;
/** Below this, the dictionary saves nothing. */
const MIN_TEXT_BYTES: i32 = 256;
const MAX_TABLE_BITS: i32 = 21;
/** 2^64 over the golden ratio. */
const MULTIPLIER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

/** A word of marks adds at most 16 items. */
const BATCH: usize = memory.data((BLOCK + 16) << 4, 16);

let table: usize = 0;
let tableBits: i32 = 0;
let dictionary: usize = 0;
let dictionaryLength: i32 = 0;
let dictionaryLimit: i32 = 0;
/** Word p / 2 is for the LMS suffix p of the dictionary: whether a word starts there, and later its name. */
let names: usize = 0;
/** What may still be spent on collisions and new words. It keeps the time linear, and the table from filling up. */
let probesLeft: i32 = 0;
let wordsLeft: i32 = 0;

/** Up to 8 bytes are their own key. Longer substrings get a hash. */
function keyOf(address: usize, length: i32): u64 {
  let key: u64 = 0;
  let done = 0;
  for (; done + 8 < length; done += 8) key = rotl<u64>((key ^ load<u64>(address + done)) * MULTIPLIER, 29);
  return key ^ (load<u64>(address + done) << ((64 - 8 * (length - done)) as u64));
}

function homeOf(key: u64): usize {
  return (((key ^ (key >> 32)) * MULTIPLIER) >> ((64 - tableBits) as u64)) as usize;
}

/** Copies a substring to the dictionary. Returns its position there, or 0 if there is no room. */
function addWord(address: usize, length: i32): i32 {
  const position = dictionaryLength + 1;
  if (position + length > dictionaryLimit || --wordsLeft < 0) return 0;
  store<u8>(dictionary + dictionaryLength, 0xff);
  for (let done = 0; done < length; done += 16) v128.store(dictionary + position + done, v128.load(address + done));
  dictionaryLength = position + length;
  // The last byte of a word starts an LMS substring too, which spans the joint.
  put(names, (dictionaryLength - 1) >> 1, 0);
  put(names, position >> 1, 1);
  return position;
}

/** The position in the dictionary of the batch's `item`, or 0 to give up. */
function lookUp(text: usize, item: usize): i32 {
  const key = load<u64>(item);
  const length = load<i32>(item, LENGTH);
  const address = text + load<i32>(item, POSITION);
  for (let index = inline.always(homeOf(key)); probesLeft > 0; index = (index + 1) & ((1 << tableBits) - 1)) {
    const slot = table + (index << SLOT_SHIFT);
    if (load<u64>(slot) === key && load<i32>(slot, LENGTH) === length) {
      const position = load<i32>(slot, POSITION);
      if (length <= 8 || sameBytes(address, dictionary + position, length)) return position;
      probesLeft -= length;
    } else if (load<i32>(slot, LENGTH) === 0) {
      v128.store(slot, v128.load(item));
      store<i32>(slot, addWord(address, length), POSITION);
      return load<i32>(slot, POSITION);
    }
    probesLeft--;
  }
  return 0;
}

/** Writes each LMS substring's index in `names` to `reduced`. False if it gave up. */
function collectWords(text: usize, n: i32, marks: usize, reduced: usize): bool {
  let base = 0;
  while (get(marks, base >> 5) === 0) base += 32;
  let start = base + ctz(get(marks, base >> 5));
  let count = 0;
  for (let unseen = get(marks, base >> 5) - 1; base < n; ) {
    let end = BATCH;
    for (; base < n && end < BATCH + ((BLOCK as usize) << SLOT_SHIFT); base += 32) {
      for (let word = inline.always(get(marks, base >> 5)) & unseen; word !== 0; word &= word - 1) {
        const next = base + ctz(word);
        store<u64>(end, inline.always(keyOf(text + start, next - start + 1)));
        store<i32>(end, next - start + 1, LENGTH);
        store<i32>(end, start, POSITION);
        end += 1 << SLOT_SHIFT;
        start = next;
      }
      unseen = -1;
    }
    let items = 0;
    for (let item = BATCH; item < end; item += 1 << SLOT_SHIFT) {
      inline.always(put(INDEXES, items++, (inline.always(homeOf(load<u64>(item))) << SLOT_SHIFT) as i32));
    }
    prefetch<u8>(table, INDEXES, items);
    for (let item = BATCH; item < end; item += 1 << SLOT_SHIFT) {
      const position = inline.always(lookUp(text, item));
      if (position === 0) return false;
      inline.always(put(reduced, count++, position >> 1));
    }
  }
  // The last substring ends with the text, so it equals no other and must end the dictionary too.
  const last = addWord(text + start, n - start);
  put(reduced, count, last >> 1);
  return last !== 0;
}

/** Replaces the marks in `names` by the words' ranks, and counts the words. */
function rankWords(sa: usize, free: usize): i32 {
  const bounds = wordAt(free, (dictionaryLength >> 5) + 2);
  findBuckets<u8>(dictionary, dictionaryLength, bounds, 256);
  const substrings = markLms<u8>(dictionary, dictionaryLength, free);
  sortLmsSubstrings<u8>(dictionary, sa, dictionaryLength, bounds, wordAt(bounds, 257), 256, free);
  let words = 0;
  for (let i = 0; i < substrings; i++) {
    const index = inline.always(get(sa, i)) >> 1;
    const isWord = inline.always(get(names, index));
    inline.always(put(names, index, words));
    words += isWord;
  }
  return words;
}

/** As `nameLmsSubstrings`, with no sorting before it. Returns 0 if the text has too many distinct substrings. */
export function nameByDictionary(text: usize, sa: usize, n: i32, m: i32, marks: usize, free: usize): i32 {
  if (n < MIN_TEXT_BYTES) return 0;
  // The names take at most the second half of `sa`. The first holds the table, and then sorts the dictionary.
  table = sa;
  tableBits = min(28 - clz(n), MAX_TABLE_BITS);
  clear(table, 0, 4 << tableBits);
  wordsLeft = 3 << (tableBits - 2);
  probesLeft = n;
  dictionaryLength = 0;
  dictionaryLimit = n >> 1;
  names = free;
  dictionary = wordAt(names, (n >> 2) + 1);
  const reduced = wordAt(sa, n - m);
  if (!collectWords(text, n, marks, reduced)) return 0;
  const words = rankWords(sa, (dictionary + dictionaryLength + 3) & ~3);
  translate(reduced, m, names);
  return words;
}
