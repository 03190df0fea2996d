/**
 * An ascending list of numbers below `universe`, in about 2 + log2(universe / count) bits each (Elias, 1974; Fano,
 * 1971). The low bits of every number come first, packed. From the next bit on, number i sets bit `i + its high bits`.
 */
import { bitWidth, fieldIn, lowestBit, popcount, setBit, writeField } from "./words.js";

function lowWidth(count: number, universe: number): number {
  return bitWidth((universe / count) | 0) - 1;
}

/** The words that a list of 0 < `count` <= `universe` numbers takes. Whoever stores lists adds one spare word. */
export function listWords(count: number, universe: number): number {
  const width = lowWidth(count, universe);
  return (count * (width + 1) + (universe >>> width) + 31) >>> 5;
}

/** Writes `values[from, to)` over zeros, from `words[first]` on. */
export function writeList(
  values: Uint32Array,
  from: number,
  to: number,
  universe: number,
  words: Uint32Array,
  first: number,
): void {
  const count = to - from;
  const width = lowWidth(count, universe);
  const lows = first << 5;
  const highs = (lows + count * width) | 0;
  for (let index = 0; index < count; index++) {
    const value = values[from + index];
    writeField(words, (lows + index * width) | 0, value & ~(-1 << width));
    setBit(words, (highs + index + (value >>> width)) | 0);
  }
}

/** A stored list, which starts at `words[first]`. */
export class EliasFanoList {
  private readonly width: number;

  constructor(
    private readonly words: Uint32Array,
    private readonly first: number,
    private readonly count: number,
    universe: number,
  ) {
    this.width = lowWidth(count, universe);
  }

  /** Writes every number from `target[at]` on. */
  decode(target: Uint32Array, at: number): void {
    const { words, first, count, width } = this;
    const highs = count * width;
    let wordIndex = highs >>> 5;
    let word = words[first + wordIndex] & (-1 << highs);
    for (let index = 0; index < count; index++) {
      while (word === 0) word = words[first + ++wordIndex] | 0;
      const high = (wordIndex << 5) + lowestBit(word) - highs - index;
      target[at + index] = (high << width) | this.low(index);
      word &= word - 1;
    }
  }

  /**
   * Of the ascending `candidates[0, length)`, moves to the front those that are in the list once `shift` is added,
   * and returns their number. Words of the list that lie between two candidates are skipped without decoding.
   */
  intersect(candidates: Uint32Array, length: number, shift: number): number {
    const { words, first, count, width } = this;
    const highs = count * width;
    let wordIndex = highs >>> 5;
    let word = words[first + wordIndex] & (-1 << highs);
    let index = 0;
    let kept = 0;
    for (let next = 0; next < length; next++) {
      const wanted = candidates[next] + shift;
      const wantedHigh = wanted >>> width;
      // The zeros before a word's end are at least the high bits of any number in it.
      for (let after = index + popcount(word); (wordIndex << 5) + 32 - highs - after < wantedHigh; ) {
        if (after === count) return kept;
        index = after;
        word = words[first + ++wordIndex] | 0;
        after += popcount(word);
      }
      for (; ; index++, word &= word - 1) {
        if (index === count) return kept;
        while (word === 0) word = words[first + ++wordIndex] | 0;
        const high = (wordIndex << 5) + lowestBit(word) - highs - index;
        if (high < wantedHigh) continue;
        const value = (high << width) | this.low(index);
        if (value === wanted) candidates[kept++] = wanted - shift;
        if (value >= wanted) break;
      }
    }
    return kept;
  }

  private low(index: number): number {
    const bit = index * this.width;
    const at = this.first + (bit >>> 5);
    return fieldIn(this.words[at], this.words[at + 1], bit, this.width);
  }
}
