/**
 * The k-gram index's arrays. Each position with k bytes left in the text is posted under the gram that starts there.
 *
 *   grams       the distinct grams, sorted, k bytes each
 *   directory   per gram, and once more at the end: the postings of the grams before it, and its first word
 *   postings    per gram, its positions as an Elias-Fano list whose universe is the text's length
 */
import { listWords, writeList } from "../../bits/elias-fano.js";
import { visitGrams } from "./sort-grams.js";

export const ENTRY_WORDS = 2;
export const POSTINGS_BEFORE = 0;
export const FIRST_WORD = 1;

export function buildPostings(text: Uint8Array, k: number): Record<string, ArrayBufferView> {
  const count = Math.max(0, text.length - k + 1);
  // These are sized for the worst case, and pages that are never touched cost nothing.
  const mostGrams = Math.min(count, 256 ** k);
  const grams = new Uint8Array(mostGrams * k);
  const directory = new Uint32Array((mostGrams + 1) * ENTRY_WORDS);
  // No list takes more words than it has positions.
  const postings = new Uint32Array(count + 1);
  let gram = 0;
  let posted = 0;
  let words = 0;
  visitGrams(text, k, (positions, from, to) => {
    for (let at = 0; at < k; at++) grams[gram * k + at] = text[positions[from] + at];
    writeList(positions, from, to, text.length, postings, words);
    gram++;
    posted += to - from;
    words += listWords(to - from, text.length);
    directory[gram * ENTRY_WORDS + POSTINGS_BEFORE] = posted;
    directory[gram * ENTRY_WORDS + FIRST_WORD] = words;
  });
  return {
    text,
    grams: grams.subarray(0, gram * k),
    directory: directory.subarray(0, (gram + 1) * ENTRY_WORDS),
    postings: postings.subarray(0, words + 1),
  };
}
