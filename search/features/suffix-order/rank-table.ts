/**
 * A table from a string to the few ranks where its suffixes lie.
 *
 * A string's *key* is where arithmetic coding would put it in [0, 1], given the frequencies of the bytes. Keys ascend
 * with the strings and spread evenly, whatever the alphabet, so the table cuts [0, 1] into equal cells and holds the
 * number of suffixes before each. It is counted in one pass over the text, without the suffix array.
 */
import { ByteSet } from "../../../ds-lib/byte-set.js";

/** Far more than the rounding of a key, which is computed in one way for a suffix and in another for a query. */
const MARGIN = 1e-10;
/** A key is precise enough once the strings that share it fill this part of a cell. */
const CELL_SHARE = 1 / 8;
const BLOCK_BYTES = 1 << 14;

export class RankTable {
  /** Per cell, and two more: the suffixes whose keys lie in earlier cells. */
  readonly ranks: Int32Array;
  /** Per byte: the share of the text that is lower, then its own share. */
  private readonly shares = new Float64Array(512);
  /** The same for each pair of bytes, as the letters that they are among those that occur. */
  private readonly pairShares: Float64Array;
  private readonly letters = new Uint8Array(256);
  private readonly letterCount: number;

  constructor(
    text: Uint8Array,
    byteCounts: Uint32Array,
    private readonly cells: number,
  ) {
    for (let byte = 0, lower = 0; byte < 256; lower += byteCounts[byte++]) {
      this.shares[2 * byte] = lower / text.length;
      this.shares[2 * byte + 1] = byteCounts[byte] / text.length;
    }
    const { shares } = this;
    const alphabet = ByteSet.where((byte) => byteCounts[byte] > 0).members;
    for (const [letter, byte] of alphabet.entries()) this.letters[byte] = letter;
    this.letterCount = alphabet.length;
    this.pairShares = Float64Array.from(
      alphabet.flatMap((first) => {
        const [lower, share] = shares.subarray(2 * first);
        return alphabet.flatMap((second) => [lower + share * shares[2 * second], share * shares[2 * second + 1]]);
      }),
    );
    const ranks = new Int32Array(cells + 2);
    this.ranks = ranks;
    for (let end = text.length, key = 0; end > 0; end -= BLOCK_BYTES) {
      key = this.countCells(text, Math.max(0, end - BLOCK_BYTES), end, key);
    }
    for (let cell = 1; cell < ranks.length; cell++) ranks[cell] += ranks[cell - 1];
  }

  /** For each of `count` k-mers from `kmers[from]` on, writes the start and the end of ranks that include any of its own. */
  bound(kmers: Uint8Array, from: number, k: number, count: number, bounds: Int32Array): void {
    const { pairShares, letters, letterCount, cells, ranks } = this;
    const precision = CELL_SHARE / cells;
    for (let kmer = 0, start = from; kmer < count; kmer++, start += k) {
      let key = 0;
      let width = 1;
      for (let at = start, last = (start + k - 1) | 0; at < last && width > precision; at += 2) {
        const entry = (Math.imul(letters[kmers[at]], letterCount) + letters[kmers[at + 1]]) << 1;
        key += width * pairShares[entry];
        width *= pairShares[entry + 1];
      }
      bounds[2 * kmer] = ((key - MARGIN) * cells) | 0;
      bounds[2 * kmer + 1] = (((key + width + MARGIN) * cells) | 0) + 1;
    }
    // In a loop of their own, the cache misses overlap.
    for (let at = 0; at < 2 * count; at++) bounds[at] = ranks[bounds[at]];
  }

  /** Counts the suffixes that start in [from, to), given the key of the one at `to`, and returns that at `from`. */
  private countCells(text: Uint8Array, from: number, to: number, following: number): number {
    const { shares, cells, ranks } = this;
    let key = following;
    for (let at = to - 1; at >= from; at--) {
      const entry = 2 * text[at];
      key = shares[entry] + shares[entry + 1] * key;
      ranks[((key * cells) | 0) + 1]++;
    }
    return key;
  }
}
