import type { Letter } from "./needle.js";

/** Text is given as one row for each character: this for one that no match may hold, or else `rowOf` it. */
export const BARRIER = -1;

/** Measures how far stretches of text are from one needle. */
export class Aligner {
  private readonly length: number;
  private readonly words: number;
  /** Row 0 is for the characters that match no letter. */
  private readonly asciiRows = new Array<number>(128).fill(0);
  private readonly otherRows = new Map<number, number>();
  /** Per row, `words` words: bit i says whether the character matches the letter that is i from the needle's end. */
  private readonly masks: number[] = [];

  constructor(readonly letters: readonly Letter[]) {
    this.length = letters.length;
    this.words = (letters.length + 31) >> 5;
    this.addRow();
    letters.forEach(({ codes }, at) => {
      const bit = letters.length - 1 - at;
      for (const code of codes) {
        const row = this.rowOf(code) || this.addRow();
        if (code < 0x80) this.asciiRows[code] = row;
        else this.otherRows.set(code, row);
        this.masks[row * this.words + (bit >> 5)] |= 1 << (bit & 31);
      }
    });
  }

  rowOf(code: number): number {
    return code < 0x80 ? this.asciiRows[code] : (this.otherRows.get(code) ?? 0);
  }

  /**
   * For each start below `count`, the fewest edits between the needle and any stretch that starts there. This is the
   * bit-vector algorithm of Myers (1999), run from right to left, with his names for the vectors.
   */
  editDistances(rows: Int32Array, count: number, distances: Int32Array): void {
    const { words, masks, length } = this;
    const plus = new Array<number>(words).fill(-1);
    const minus = new Array<number>(words).fill(0);
    const lastBit = (length - 1) & 31;
    let distance = length;
    for (let at = count - 1; at >= 0; at--) {
      if (rows[at] === BARRIER) {
        plus.fill(-1);
        minus.fill(0);
        distances[at] = distance = length;
        continue;
      }
      let ph = 0;
      let mh = 0;
      for (let word = 0, first = rows[at] * words; word < words; word++) {
        const plusIn = ph >>> 31;
        const minusIn = mh >>> 31;
        const pv = plus[word];
        const xv = masks[first + word] | minus[word];
        const eq = masks[first + word] | minusIn;
        const xh = ((((eq & pv) + pv) | 0) ^ pv) | eq;
        ph = minus[word] | ~(xh | pv);
        mh = pv & xh;
        plus[word] = (mh << 1) | minusIn | ~(xv | (ph << 1) | plusIn);
        minus[word] = ((ph << 1) | plusIn) & xv;
      }
      distance += ((ph >>> lastBit) & 1) - ((mh >>> lastBit) & 1);
      distances[at] = distance;
    }
  }

  /** As `editDistances`, with substitutions only. Anything above `most` stands for all that is. */
  hammingDistances(rows: Int32Array, count: number, distances: Int32Array, most: number): void {
    const { length } = this;
    for (let start = count - 1, stop = count; start >= 0; start--) {
      if (rows[start] === BARRIER) stop = start;
      let distance = start + length > stop ? length : 0;
      for (let at = 0; at < length && distance <= most; at++) distance += this.mismatch(at, rows[start + at]);
      distances[start] = distance;
    }
  }

  /** The end of the longest stretch from `start` that is `edits` away, which is the fewest that any is. */
  longestEnd(rows: Int32Array, count: number, start: number, edits: number): number {
    if (edits === 0) return start + this.length;
    return start + this.length + this.distancesByEnd(rows, count, start, edits).lastIndexOf(edits) - edits;
  }

  /**
   * Cell d is the distance of the stretch from `start` that is `d - edits` characters longer than the needle.
   * Anything above `edits` stands for all that is.
   */
  distancesByEnd(rows: Int32Array, count: number, start: number, edits: number): number[] {
    const { length } = this;
    let room = 0;
    while (room < length + edits && start + room < count && rows[start + room] !== BARRIER) room++;
    // After `done` letters, cell d is their distance from the first `done + d - edits` characters.
    const far = edits + 1;
    const band: number[] = [];
    for (let cell = 0; cell <= 2 * edits + 1; cell++)
      band.push(cell < edits || cell > edits + room ? far : cell - edits);
    for (let done = 1; done <= length; done++) {
      for (let cell = 0, left = far; cell <= 2 * edits; cell++) {
        const used = done + cell - edits;
        const diagonal = used > 0 && used <= room ? band[cell] + this.mismatch(done - 1, rows[start + used - 1]) : far;
        left = used < 0 || used > room ? far : Math.min(diagonal, band[cell + 1] + 1, left + 1);
        band[cell] = left;
      }
    }
    return band;
  }

  private mismatch(letter: number, row: number): number {
    const bit = this.length - 1 - letter;
    return (~this.masks[row * this.words + (bit >> 5)] >>> (bit & 31)) & 1;
  }

  private addRow(): number {
    for (let word = 0; word < this.words; word++) this.masks.push(0);
    return this.masks.length / this.words - 1;
  }
}
