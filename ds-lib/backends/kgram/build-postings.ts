/**
 * The k-gram index's arrays. Each position with k bytes left in the text is posted under the gram that starts there.
 *
 *   grams       the distinct grams, sorted, k bytes each
 *   directory   per gram, and once more at the end: the postings of the grams before it, and its first word
 *   postings    per gram, its positions as an Elias-Fano list whose universe is the text's length
 */
import { listWords, writeList } from "../../bits/elias-fano.js";

export const ENTRY_WORDS = 2;
export const POSTINGS_BEFORE = 0;
export const FIRST_WORD = 1;

/** From this many positions on, sorting by two bytes at a time repays its 65,536 counters. */
const WIDE_DIGITS_FROM = 1 << 15;

/** Positions are below 2^27, which leaves the top bit to mark the first of each gram. */
const NEW_GRAM = 1 << 31;

export function buildPostings(text: Uint8Array, k: number): Record<string, ArrayBufferView> {
  const [positions, spare] = sortByGram(text, k);
  const gramCount = markGrams(text, k, positions);
  const grams = new Uint8Array(gramCount * k);
  const directory = new Uint32Array((gramCount + 1) * ENTRY_WORDS);
  // No list takes more words than it has positions.
  const postings = spare.fill(0);
  let words = 0;
  for (let gram = 0, from = 0, to = 1; gram < gramCount; gram++, from = to++) {
    positions[from] &= ~NEW_GRAM;
    while (to < positions.length && (positions[to] & NEW_GRAM) === 0) to++;
    for (let at = 0; at < k; at++) grams[gram * k + at] = text[positions[from] + at];
    writeList(positions, from, to, text.length, postings, words);
    words += listWords(to - from, text.length);
    directory[(gram + 1) * ENTRY_WORDS + POSTINGS_BEFORE] = to;
    directory[(gram + 1) * ENTRY_WORDS + FIRST_WORD] = words;
  }
  return { text, grams, directory, postings: postings.subarray(0, words + 1) };
}

/** The positions by gram, then ascending: a radix sort, last byte first. Also its other buffer, one word longer. */
function sortByGram(text: Uint8Array, k: number): [sorted: Uint32Array, spare: Uint32Array] {
  const count = Math.max(0, text.length - k + 1);
  let sorted = new Uint32Array(count + 1);
  let spare = new Uint32Array(count + 1);
  for (let position = 0; position < count; position++) sorted[position] = position;
  for (let end = k; end > 0; ) {
    const width = end > 1 && count >= WIDE_DIGITS_FROM ? 2 : 1;
    end -= width;
    distribute(text.subarray(end), width, sorted.subarray(0, count), spare);
    [sorted, spare] = [spare, sorted];
  }
  return [sorted.subarray(0, count), spare];
}

/** A stable counting sort of all the positions by the `width` bytes at each. */
function distribute(text: Uint8Array, width: number, positions: Uint32Array, target: Uint32Array): void {
  const last = width - 1;
  const digit = (position: number): number => (text[position] << (8 * last)) | text[position + last];
  const slots = new Uint32Array((1 << (8 * width)) + 1);
  for (let position = 0; position < positions.length; position++) slots[digit(position) + 1]++;
  for (let value = 1; value < slots.length; value++) slots[value] += slots[value - 1];
  for (let at = 0; at < positions.length; at++) target[slots[digit(positions[at])]++] = positions[at];
}

/** Marks the first position of each gram, and counts them. No branch depends on the text, so its reads overlap. */
function markGrams(text: Uint8Array, k: number, positions: Uint32Array): number {
  let count = 0;
  for (let at = 0, previous = 0; at < positions.length; at++) {
    const position = positions[at];
    let difference = at === 0 ? 1 : 0;
    for (let offset = 0; offset < k; offset++) difference |= text[position + offset] ^ text[previous + offset];
    const mark = (0 - difference) & NEW_GRAM;
    positions[at] = position | mark;
    count += mark >>> 31;
    previous = position;
  }
  return count;
}
