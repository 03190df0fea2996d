/**
 * The suffix array and its inverse at every `rate`-th text position. Sampling by position, not by rank, bounds every
 * walk by `rate` steps, however repetitive the text.
 *
 *   marks, markRanks   a bit for each row: whether its position is sampled
 *   positions          per marked row, its position divided by `rate`, packed
 *   rows               per sampled position, its row, packed
 */
import { BitVector, rankDirectory } from "../../bits/bit-vector.js";
import { allocateBits, bitWidth, packedEntry, setBit, writeField } from "../../bits/words.js";
import type { Part } from "../../container/part.js";

export function buildSamples(suffixes: Uint32Array, rate: number): Record<string, Uint32Array> {
  const count = Math.ceil(suffixes.length / rate);
  const positionWidth = bitWidth(count);
  const rowWidth = bitWidth(suffixes.length);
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

export class Samples {
  readonly marks: BitVector;
  private readonly positions: Part;
  private readonly rows: Part;
  private readonly count: number;
  private readonly positionWidth: number;
  private readonly rowWidth: number;

  constructor(
    parts: Readonly<Record<string, Part>>,
    length: number,
    private readonly rate: number,
  ) {
    this.marks = new BitVector(parts.marks, parts.markRanks);
    this.positions = parts.positions;
    this.rows = parts.rows;
    this.count = Math.ceil(length / rate) | 0;
    this.positionWidth = bitWidth(this.count);
    this.rowWidth = bitWidth(length);
  }

  /** `row` is marked. */
  positionOf(row: number): number {
    return packedEntry(this.positions, this.marks.rank(row), this.positionWidth) * this.rate;
  }

  /** The row of position `sample * rate`; from the text's end on, that of the empty suffix. */
  rowOf(sample: number): number {
    return sample < this.count ? packedEntry(this.rows, sample, this.rowWidth) : 0;
  }
}
