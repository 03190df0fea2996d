/**
 * A piecewise-linear model of the ranks of DNA k-mers, with a bound on its error, after PLA-index (Abrar and Medvedev,
 * 2024). It is here to be compared with the tables that the library uses.
 */
import type { RankModel } from "../../search/features/suffix-order/batch-search.js";

/** The bases of a key. Longer k-mers share the key of their start. */
const KEY_BASES = 15;
/** A piece is its first key, its first rank and its slope. */
const PIECE_BYTES = 12;
const CODES = new Uint8Array(256).fill(1, 0x43).fill(2, 0x47).fill(3, 0x54);

function keyAt(bytes: Uint8Array, start: number): number {
  let key = 0;
  for (let at = start; at < start + KEY_BASES; at++) key = (key << 2) | CODES[bytes[at]];
  return key;
}

/** Each suffix's key, by rank. Those that run into another byte take the key before them. */
export function keysByRank(text: Uint8Array, suffixes: Uint32Array): Int32Array {
  const keys = new Int32Array(suffixes.length);
  for (let rank = 0, key = 0; rank < suffixes.length; rank++) {
    let at = suffixes[rank];
    while (at < suffixes[rank] + KEY_BASES && text[at] === "ACGT".charCodeAt(CODES[text[at]])) at++;
    if (at === suffixes[rank] + KEY_BASES) key = keyAt(text, suffixes[rank]);
    keys[rank] = key;
  }
  return keys;
}

export class LinearModel implements RankModel {
  readonly bytes: number;
  private readonly firstKeys: Int32Array;
  private readonly firstRanks: Int32Array;
  private readonly slopes: Float32Array;
  /** By a key's top bits, the piece of the lowest such key. */
  private readonly guide: Int32Array;
  private readonly shift: number;
  private readonly length: number;

  /** Each piece is as long as a cone from its first point allows. One key with too many ranks gets slope -1. */
  constructor(
    keys: Int32Array,
    private readonly error: number,
  ) {
    const [firstKeys, firstRanks, slopes] = [[], [], []] as number[][];
    for (let first = 0, rank = 0; first < keys.length; first = rank) {
      while (keys[rank] === keys[first]) rank++;
      const crowded = rank - first > error;
      let [least, most] = [0, 1];
      while (!crowded && rank < keys.length) {
        let end = rank;
        while (keys[end] === keys[rank]) end++;
        const run = keys[rank] - keys[first];
        const low = Math.max(least, (end - first - error) / run);
        const high = Math.min(most, (rank - first + error - 1) / run);
        if (low > high) break;
        [least, most, rank] = [low, high, end];
      }
      firstKeys.push(first === 0 ? 0 : keys[first]);
      firstRanks.push(first);
      slopes.push(crowded ? -1 : (least + most) / 2);
    }
    this.length = keys.length;
    this.firstKeys = Int32Array.from([...firstKeys, 4 ** KEY_BASES]);
    this.firstRanks = Int32Array.from([...firstRanks, keys.length]);
    this.slopes = Float32Array.from(slopes);
    this.shift = 2 * KEY_BASES - Math.floor(Math.log2(slopes.length));
    let piece = 0;
    this.guide = Int32Array.from({ length: 2 ** (2 * KEY_BASES - this.shift) }, (_, top) => {
      while (this.firstKeys[piece + 1] <= top << this.shift) piece++;
      return piece;
    });
    this.bytes = slopes.length * PIECE_BYTES + this.guide.byteLength;
  }

  bound(kmers: Uint8Array, from: number, k: number, count: number, bounds: Int32Array): void {
    const { firstKeys, firstRanks, slopes, guide, shift, error, length } = this;
    for (let kmer = 0; kmer < count; kmer++) bounds[2 * kmer] = keyAt(kmers, from + kmer * k);
    for (let kmer = 0; kmer < count; kmer++) bounds[2 * kmer + 1] = guide[bounds[2 * kmer] >> shift];
    for (let kmer = 0; kmer < count; kmer++) {
      const key = bounds[2 * kmer];
      let piece = bounds[2 * kmer + 1];
      while (firstKeys[piece + 1] <= key) piece++;
      const guess = Math.min(length, firstRanks[piece] + slopes[piece] * (key - firstKeys[piece])) | 0;
      const crowded = slopes[piece] < 0;
      bounds[2 * kmer] = crowded ? firstRanks[piece] : Math.max(0, guess - error);
      bounds[2 * kmer + 1] = crowded ? firstRanks[piece + 1] : Math.min(length, guess + error + 1);
    }
  }
}
