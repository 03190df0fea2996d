import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { isContinuation, isLineEnd, SEPARATOR } from "../../../ds-lib/corpus/special-bytes.js";
import { codeAt, widthOf } from "../../corpus/characters.js";
import { type Aligner, BARRIER } from "./aligner.js";

export interface Tolerance {
  readonly edits: number;
  readonly hamming: boolean;
  /** Whether a start is reported even if it only shifts a better match. */
  readonly everyStart: boolean;
  readonly lines: boolean;
}

/** Bytes read on each side, so that the characters at the edges, and the one before them, are whole. */
const MARGIN = 8;

/** Finds the near matches in short stretches of text. */
export class StretchChecker {
  private bytes = new Uint8Array(0);
  /** Per character: its row, where it is in `bytes`, and the distance of the best match that starts at it. */
  private rows = new Int32Array(0);
  private places = this.rows;
  private distances = this.rows;

  constructor(
    private readonly corpus: CorpusIndex,
    private readonly tolerance: Tolerance,
  ) {}

  /** Visits, in order, the matches that start in positions [from, to). No match from there goes past `end`. */
  check(
    aligner: Aligner,
    from: number,
    to: number,
    end: number,
    visit: (position: number, length: number, edits: number) => void,
  ): void {
    const { edits, hamming, everyStart } = this.tolerance;
    const base = from - MARGIN;
    const count = this.decode(aligner, base, end + MARGIN);
    const { rows, places, distances } = this;
    if (hamming) aligner.hammingDistances(rows, count, distances, edits);
    else aligner.editDistances(rows, count, distances);
    for (let start = 1; base + places[start] < to; start++) {
      const distance = distances[start];
      if (distance > edits || places[start] < MARGIN) continue;
      const sifts = !hamming && !everyStart;
      if (sifts && Math.min(distances[start - 1], distances[start + 1]) < distance) continue;
      const stop = aligner.longestEnd(rows, count, start, hamming ? 0 : distance);
      const tied = sifts && distances[start - 1] === distance;
      if (tied && aligner.longestEnd(rows, count, start - 1, distance) === stop) continue;
      visit(base + places[start], places[stop] - places[start], distance);
    }
  }

  /** Returns the number of characters in positions [from, to). */
  private decode(aligner: Aligner, from: number, to: number): number {
    const { corpus } = this;
    const { lines } = this.tolerance;
    const size = (to - from) | 0;
    if (this.bytes.length <= size) {
      this.bytes = new Uint8Array(2 * size);
      [this.rows, this.places, this.distances] = [0, 1, 2].map(() => new Int32Array(2 * size));
    }
    const { bytes, rows, places } = this;
    corpus.read(from, to, bytes, 0);
    let at = 0;
    let count = 0;
    while (at < 3 && isContinuation(bytes[at])) at++;
    while (at < size) {
      const byte = bytes[at];
      const code = byte < 0x80 ? byte : codeAt(bytes, at, size);
      const stops = byte === SEPARATOR ? corpus.isBoundary(from + at) : lines && isLineEnd(byte);
      rows[count] = stops ? BARRIER : aligner.rowOf(code);
      places[count++] = at;
      at += widthOf(code);
    }
    places[count] = size;
    return count;
  }
}
