import type { Part } from "../container/part.js";
import { lowestBit, popcount } from "./words.js";

/** One count for each cache line of bits, which adds 6%. */
const BLOCK_WORDS_SHIFT = 4;

/** Entry b: the set bits before block b. */
export function rankDirectory(words: Uint32Array): Uint32Array {
  const directory = new Uint32Array(((words.length - 1) >> BLOCK_WORDS_SHIFT) + 1);
  for (let index = 0, ones = 0; index < words.length; index++) {
    if (index % (1 << BLOCK_WORDS_SHIFT) === 0) directory[index >> BLOCK_WORDS_SHIFT] = ones;
    ones += popcount(words[index]);
  }
  return directory;
}

/** Bits from `allocateBits`, with rank in constant time and select in logarithmic time. */
export class BitVector {
  constructor(
    protected readonly bits: Part,
    private readonly directory: Part,
  ) {}

  /** 0 or 1. */
  get(bit: number): number {
    return (this.word(bit >>> 5) >>> bit) & 1;
  }

  /** The set bits before `bit`. */
  rank(bit: number): number {
    const last = bit >>> 5;
    const block = last >> BLOCK_WORDS_SHIFT;
    let ones = this.directory.u32(block);
    for (let index = block << BLOCK_WORDS_SHIFT; index < last; index++) ones += popcount(this.word(index));
    return ones + popcount(this.word(last) & ~(-1 << bit));
  }

  /** The set bit that has `rank` others before it. There must be one. */
  select(rank: number): number {
    const { directory } = this;
    let block = 0;
    for (let beyond = directory.byteLength >> 2; beyond - block > 1; ) {
      const middle = (block + beyond) >>> 1;
      if (directory.u32(middle) <= rank) block = middle;
      else beyond = middle;
    }
    let left = rank - directory.u32(block);
    for (let index = block << BLOCK_WORDS_SHIFT; ; index++) {
      let word = this.word(index);
      const ones = popcount(word);
      if (left < ones) {
        for (; left > 0; left--) word &= word - 1;
        return 32 * index + lowestBit(word);
      }
      left -= ones;
    }
  }

  protected word(index: number): number {
    return this.bits.u32(index) | 0;
  }
}
