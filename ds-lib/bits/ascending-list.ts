/**
 * A list of numbers that starts with 0 and never descends, in one array of words. It is a few bits a number larger
 * than Elias-Fano where the numbers are spread evenly, smaller where they cluster, and needs no select.
 *
 *   blocks   per 32 numbers: the first of them, and the word at which their fields start. A closing entry follows
 *   guide    per bucket of the universe: the last block whose first number is at most the bucket's first
 *   fields   each number less its block's first. A block takes as many words as each of its fields has bits
 */
import type { Part } from "../container/part.js";
import { bitWidth, fieldIn, writeField } from "./words.js";

const BLOCK_SHIFT = 5;
const BLOCK_LENGTH = 1 << BLOCK_SHIFT;

/** There are between half as many buckets as blocks and as many. */
function shapeOf(count: number, greatest: number): { blocks: number; bucketShift: number; buckets: number } {
  const blocks = Math.ceil(count / BLOCK_LENGTH);
  const bucketShift = bitWidth(Math.floor(greatest / blocks));
  return { blocks, bucketShift, buckets: (greatest >>> bucketShift) + 2 };
}

/** No value, and none that will be sought, exceeds `greatest`, which is below 2³⁰. */
export function encodeAscending(values: Uint32Array, greatest: number): Uint32Array {
  const { blocks, bucketShift, buckets } = shapeOf(values.length, greatest);
  const valueAt = (index: number): number => values[Math.min(index, values.length - 1)];
  const widthOf = (block: number): number =>
    bitWidth(valueAt((block + 1) * BLOCK_LENGTH - 1) - values[block * BLOCK_LENGTH]);
  const guide = 2 * (blocks + 1);
  let next = guide + buckets;
  let size = next + 2;
  for (let block = 0; block < blocks; block++) size += widthOf(block);
  const words = new Uint32Array(size);
  for (let block = 0; block < blocks; block++) {
    const first = values[block * BLOCK_LENGTH];
    const width = widthOf(block);
    words[2 * block] = first;
    words[2 * block + 1] = next;
    for (let at = 0; at < BLOCK_LENGTH; at++) {
      writeField(words, next * 32 + at * width, valueAt(block * BLOCK_LENGTH + at) - first);
    }
    next += width;
  }
  words[guide - 1] = next;
  for (let bucket = 0, block = 0; bucket < buckets; bucket++) {
    while (block + 1 < blocks && words[2 * block + 2] <= bucket * 2 ** bucketShift) block++;
    words[guide + bucket] = block;
  }
  return words;
}

export class AscendingList {
  /** The number at the index that `floor` last returned. */
  found = 0;
  private readonly guide: number;
  private readonly bucketShift: number;

  constructor(
    private readonly part: Part,
    private readonly count: number,
    greatest: number,
  ) {
    const { blocks, bucketShift, buckets } = shapeOf(count, greatest);
    this.guide = 2 * (blocks + 1);
    if (!(part.byteLength > 4 * (this.guide + buckets))) throw new Error(`a part is too short for ${count} numbers`);
    this.bucketShift = bucketShift;
  }

  get(index: number): number {
    const { part } = this;
    const entry = 2 * (index >> BLOCK_SHIFT);
    const fields = part.u32(entry + 1) | 0;
    return (part.u32(entry) + this.field(fields, (part.u32(entry + 3) - fields) | 0, index & (BLOCK_LENGTH - 1))) | 0;
  }

  /** The index of the last number that is at most `value`. */
  floor(value: number): number {
    const { part } = this;
    const bucket = this.guide + (value >> this.bucketShift);
    let block = part.u32(bucket) | 0;
    // Both searches use arithmetic in place of a branch that would be mispredicted half the time.
    for (let left = (part.u32(bucket + 1) - block + 1) | 0; left > 1; ) {
      const half = left >> 1;
      block += half & ((part.u32(2 * (block + half)) - value - 1) >> 31);
      left -= half;
    }
    const first = part.u32(2 * block) | 0;
    const fields = part.u32(2 * block + 1) | 0;
    const width = (part.u32(2 * block + 3) - fields) | 0;
    let at = 0;
    for (let half = BLOCK_LENGTH >> 1; half > 0; half >>= 1) {
      at += half & ((this.field(fields, width, at + half) + first - value - 1) >> 31);
    }
    this.found = first + this.field(fields, width, at);
    return Math.min((block << BLOCK_SHIFT) + at, this.count - 1);
  }

  private field(fields: number, width: number, at: number): number {
    const bit = at * width;
    const word = fields + (bit >> 5);
    return fieldIn(this.part.u32(word), this.part.u32(word + 1), bit, width);
  }
}
