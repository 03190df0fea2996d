/** Bits in arrays of 32-bit words. Bit i is bit `i & 31` of word `i >> 5`, counted from the least significant. */
import type { Part } from "../container/part.js";

export function popcount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The place of the lowest set bit. `word` is not 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** The bits that it takes to write `value`. */
export function bitWidth(value: number): number {
  return 32 - Math.clz32(value);
}

/** Room for `bits` bits and a spare word, so that a reader may always look one word ahead. */
export function allocateBits(bits: number): Uint32Array {
  return new Uint32Array(Math.ceil(bits / 32) + 1);
}

export function setBit(words: Uint32Array, bit: number): void {
  words[bit >>> 5] |= 1 << bit;
}

/** Writes `value` over zeros, from `bit` on. */
export function writeField(words: Uint32Array, bit: number, value: number): void {
  words[bit >>> 5] |= value << bit;
  words[(bit >>> 5) + 1] |= (value >>> 1) >>> ~bit;
}

/** The field of `width` < 32 bits that starts at `bit`, given the word that holds that bit and the next. */
export function fieldIn(word: number, nextWord: number, bit: number, width: number): number {
  return ((word >>> bit) | ((nextWord << 1) << ~bit)) & ~(-1 << width);
}

/** Entry `index` of an array of fields that are `width` bits each. */
export function packedEntry(part: Part, index: number, width: number): number {
  const bit = Math.imul(index, width);
  return fieldIn(part.u32(bit >>> 5), part.u32((bit >>> 5) + 1), bit, width);
}
