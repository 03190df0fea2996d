import type { CursorIndex, TextIndex } from "../../../ds-lib/text-index/text-index.js";

/** Narrows the ranks of many k-mers at once. See `RankTable.bound`. */
export interface RankModel {
  bound(kmers: Uint8Array, from: number, k: number, count: number, bounds: Int32Array): void;
}

/** K-mers go through each stage together, so that their cache misses overlap and their data stays in the first cache. */
const BATCH = 128;
/** Beyond this many ranks, searching is quicker than comparing each. */
const MAX_CANDIDATES = 48;
/** The bytes at a k-mer's end that are compared first. Its candidates mostly share those at its start. */
export const WORD_BYTES = 4;

/** Counts k-mers of at least WORD_BYTES in a segment that has cursors and its text in memory. */
export class BatchSearch {
  private readonly text: DataView;
  private readonly bounds = new Int32Array(2 * BATCH);
  /** The candidates' positions, end to end, where each k-mer's end, and the text's word at each. */
  private readonly positions = new Uint32Array(BATCH * MAX_CANDIDATES);
  private readonly ends = new Int32Array(BATCH);
  private readonly words = new Int32Array(BATCH * MAX_CANDIDATES);

  constructor(
    private readonly index: TextIndex,
    private readonly model: RankModel,
  ) {
    const { buffer, byteOffset, length } = index.residentText as Uint8Array;
    this.text = new DataView(buffer, byteOffset, length);
  }

  /** `k` is at most the text's length. */
  addCounts(kmers: Uint8Array, k: number, counts: Float64Array): void {
    const view = new DataView(kmers.buffer, kmers.byteOffset, kmers.length);
    for (let first = 0; first < counts.length; first += BATCH) {
      const count = Math.min(BATCH, counts.length - first);
      this.model.bound(kmers, first * k, k, count, this.bounds);
      this.locate(kmers, k, first, count, counts);
      this.readWords(this.ends[count - 1], k);
      this.compare(view, k, first, count, counts);
    }
  }

  private locate(kmers: Uint8Array, k: number, first: number, count: number, counts: Float64Array): void {
    const { bounds, positions, ends } = this;
    const cursors = this.index.cursors as CursorIndex;
    for (let kmer = 0, used = 0; kmer < count; kmer++) {
      const start = bounds[2 * kmer];
      const end = bounds[2 * kmer + 1];
      if (end - start <= MAX_CANDIDATES) {
        cursors.locateRanks(start, end, positions, used);
        used += end - start;
      } else counts[first + kmer] += countByCursor(cursors, kmers, (first + kmer) * k, k);
      ends[kmer] = used;
    }
  }

  private readWords(count: number, k: number): void {
    const { text, positions, words } = this;
    const last = text.byteLength - WORD_BYTES;
    for (let at = 0; at < count; at++)
      words[at] = text.getInt32(Math.min(last, (positions[at] + k - WORD_BYTES) | 0), true);
  }

  private compare(kmers: DataView, k: number, first: number, count: number, counts: Float64Array): void {
    const { text, positions, ends, words } = this;
    const lastStart = text.byteLength - k;
    for (let kmer = 0, at = 0; kmer < count; kmer++) {
      const from = (first + kmer) * k;
      const word = kmers.getInt32(from + k - WORD_BYTES, true);
      let found = 0;
      for (const end = ends[kmer]; at < end; at++) {
        if (words[at] !== word) continue;
        const position = positions[at] | 0;
        if (position > lastStart) continue;
        let same = 0;
        while (same < k - WORD_BYTES && text.getInt32(position + same, true) === kmers.getInt32(from + same, true)) {
          same += WORD_BYTES;
        }
        if (same >= k - WORD_BYTES) found++;
      }
      counts[first + kmer] += found;
    }
  }
}

export function countByCursor(cursors: CursorIndex, kmers: Uint8Array, from: number, k: number): number {
  const cursor = cursors.extend(cursors.root(), kmers, from, from + k);
  return cursor === undefined ? 0 : cursor.end - cursor.start;
}
