/** The bytes that a sieve compares. */
export const SIEVED_BYTES = 4;
/** Probes in a round. More of them would only queue for the memory. */
const PROBES = 6;

/**
 * Narrows a range of ranks ahead of binary search, each of whose steps waits for two cache misses. The probes of one
 * round depend neither on each other nor on a branch, so their misses overlap.
 */
export class RankSieve {
  /** The outcome of `narrow`: ranks [low, high). */
  low = 0;
  high = 0;
  private readonly text: DataView;
  private readonly lastWord: number;

  constructor(
    text: Uint8Array,
    private readonly suffixes: Uint32Array,
  ) {
    this.text = new DataView(text.buffer, text.byteOffset, text.length);
    this.lastWord = text.length - SIEVED_BYTES;
  }

  /** Of ranks [start, end), which share `depth` bytes, keeps at least those that go on as `bytes` does at `from`. */
  narrow(start: number, end: number, depth: number, bytes: Uint8Array, from: number): void {
    const { text, suffixes, lastWord } = this;
    // Without their last two bits, words and their differences are small integers.
    const key = (bytes[from] << 22) | (bytes[from + 1] << 14) | (bytes[from + 2] << 6) | (bytes[from + 3] >> 2);
    this.low = start;
    this.high = end;
    while (this.high - this.low > 1) {
      const { low, high } = this;
      const step = (((high - low) / PROBES) | 0) + 1;
      const first = low + (step >> 1);
      let below = 0;
      let notAbove = 0;
      for (let rank = first; rank < high; rank += step) {
        const position = suffixes[rank] + depth;
        if (position > lastWord) return;
        const difference = (text.getUint32(position) >>> 2) - key;
        below += difference >>> 31;
        notAbove += (difference - 1) >>> 31;
      }
      this.high = Math.min(high, first + notAbove * step);
      if (below > 0) this.low = first + (below - 1) * step + 1;
      if (notAbove > below) return;
    }
  }
}
