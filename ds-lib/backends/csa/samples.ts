/**
 * The suffix array and its inverse at every `rate`-th text position. Sampling by position, not by rank, bounds every
 * walk by `rate` steps, however repetitive the text.
 *
 *   marks, markRanks   a bit for each row: whether its position is sampled
 *   positions          per marked row, its position divided by `rate`, packed
 *   rows               per sampled position, its row, packed
 */
import { rankDirectory } from "../../bits/bit-vector.js";
import { allocateBits, bitWidth, setBit, writeField } from "../../bits/words.js";

/** The bits of an entry of `positions` and of `rows`. */
export function sampleWidths(length: number, rate: number): { positionWidth: number; rowWidth: number } {
  return { positionWidth: bitWidth(Math.ceil(length / rate)), rowWidth: bitWidth(length) };
}

export function buildSamples(suffixes: Uint32Array, rate: number): Record<string, Uint32Array> {
  const count = Math.ceil(suffixes.length / rate);
  const { positionWidth, rowWidth } = sampleWidths(suffixes.length, rate);
  const marks = allocateBits(suffixes.length + 1);
  const positions = allocateBits(count * positionWidth);
  const rows = allocateBits(count * rowWidth);
  for (let row = 1, marked = 0; row <= suffixes.length; row++) {
    const position = suffixes[row - 1] | 0;
    if (position % rate !== 0) continue;
    setBit(marks, row);
    writeField(positions, Math.imul(marked++, positionWidth), position / rate);
    writeField(rows, Math.imul(position / rate, rowWidth), row);
  }
  return { marks, markRanks: rankDirectory(marks), positions, rows };
}
