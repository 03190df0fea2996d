/**
 * Sequences of up to 65,536 base-4 digits, with rank from one stretch of 24 bytes.
 *
 * A unit of ten words holds 128 digits: 64 digits, four 16-bit counts, and 64 more digits. Each 64 digits are their low
 * bits, then their high bits. The counts say how often each digit occurs from the sequence's start to the
 * unit's middle, modulo 65,536, so rank counts forward or backward from there over at most two words.
 */
import type { Part } from "../container/part.js";
import { popcount } from "./words.js";

const UNIT_SHIFT = 7;
const UNIT_WORDS = 10;
const HIGH_BITS = 2;
const COUNTS = 4;
const SECOND_HALF = 6;

/** The places that a sequence takes: whole units, with room to ask for the rank at its very end. */
export function digitPlaces(length: number): number {
  return ((length >> UNIT_SHIFT) + 1) << UNIT_SHIFT;
}

/** The words that hold `places`, which are whole units. */
export function digitWords(places: number): number {
  return (places >> UNIT_SHIFT) * UNIT_WORDS;
}

/** The word with the low bit of the digit at `place`. */
function lowWord(place: number): number {
  return (Math.imul(place >> UNIT_SHIFT, UNIT_WORDS) + ((place >> 6) & 1) * SECOND_HALF + ((place >> 5) & 1)) | 0;
}

/** Writes `digit` over a zero. */
export function writeDigit(words: Uint32Array, place: number, digit: number): void {
  const at = lowWord(place);
  words[at] |= (digit & 1) << place;
  words[at + HIGH_BITS] |= (digit >> 1) << place;
}

/** Fills in the counts of the sequence of `length` digits that has been written from the place `start` on. */
export function countDigits(words: Uint32Array, start: number, length: number): void {
  const counts = [0, 0, 0, 0];
  for (let place = start; place < start + digitPlaces(length); place += 32) {
    const at = lowWord(place);
    if ((place & 127) === 64) {
      words[at - 2] = (counts[0] & 0xffff) | (counts[1] << 16);
      words[at - 1] = (counts[2] & 0xffff) | (counts[3] << 16);
    }
    for (let digit = 0; digit < 4; digit++) counts[digit] += popcount(matches(words[at], words[at + HIGH_BITS], digit));
  }
}

/** A bit for each of 32 digits that equals `digit`. */
function matches(low: number, high: number, digit: number): number {
  return (low ^ ((digit & 1) - 1)) & (high ^ ((digit >> 1) - 1));
}

export function digitAt(digits: Part, place: number): number {
  const at = lowWord(place);
  return ((digits.u32(at) >>> place) & 1) | (((digits.u32(at + HIGH_BITS) >>> place) & 1) << 1);
}

/** How often `digit` occurs before `place` in its sequence. */
export function digitRank(digits: Part, place: number, digit: number): number {
  const unit = Math.imul(place >> UNIT_SHIFT, UNIT_WORDS);
  // All ones in the unit's first half, where the digits from `place` to the middle are subtracted.
  const backward = ((place >> 6) & 1) - 1;
  // All ones in a half's second word.
  const second = (place << 26) >> 31;
  const before = ~(-1 << place);
  const half = (unit + (SECOND_HALF & ~backward)) | 0;
  const early = matches(digits.u32(half), digits.u32(half + HIGH_BITS), digit) & ((before | second) ^ backward);
  const late = matches(digits.u32(half + 1), digits.u32(half + 1 + HIGH_BITS), digit) & ((before & second) ^ backward);
  const atMiddle = digits.u32(unit + COUNTS + (digit >> 1)) >>> (digit << 4);
  return (atMiddle + ((popcount(early) + popcount(late)) ^ backward) - backward) & 0xffff;
}
