import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { SEPARATOR } from "../../../ds-lib/corpus/special-bytes.js";
import { TextWindow } from "../../../ds-lib/corpus/text-window.js";
import { seededRandom } from "../../../ds-lib/seeded-random.js";

/** A string to compare suffixes with: its byte at each depth, or END. */
type Pivot = (depth: number) => number;

/** Past a string's last byte. It comes before every byte. */
const END = -1;
const OVERLAP_BLOCK = 4096;

/** The suffixes that share a prefix, put in order only as far as each question needs, by reading the text. */
export class Bucket {
  /** `starts` ascend, and the suffixes there share their first `depth` bytes. */
  constructor(
    private readonly corpus: CorpusIndex,
    private readonly starts: Float64Array,
    private readonly depth: number,
  ) {}

  /** How many of the suffixes come before `text`, which shares their prefix. */
  countBefore(text: Uint8Array): number {
    return this.partition(this.starts, (depth) => (depth < text.length ? text[depth] : END)).before.length;
  }

  /** The position of the suffix that has `rank` of the others before it (Hoare's selection). */
  select(rank: number): number {
    const window = new TextWindow(this.corpus);
    const random = seededRandom(this.starts.length);
    let starts: ArrayLike<number> = this.starts;
    let left = rank;
    while (starts.length > 1) {
      const pivot = starts[random(starts.length)];
      const { before, equal, after } = this.partition(starts, (depth) => byteOf(window, pivot + depth), pivot);
      if (left < before.length) starts = before;
      else if (left < before.length + equal.length) return equal[left - before.length];
      else {
        left -= before.length + equal.length;
        starts = after;
      }
    }
    return starts[0];
  }

  /**
   * A suffix that starts inside the stretch where an earlier one matched the pivot begins as the pivot does from
   * there on (as in Gusfield's Z algorithm). So a run of a million N is read once, and not once for each of its suffixes.
   */
  private partition(
    starts: ArrayLike<number>,
    pivot: Pivot,
    own?: number,
  ): Record<"before" | "equal" | "after", number[]> {
    const window = new TextWindow(this.corpus);
    const sides = { before: [] as number[], equal: [] as number[], after: [] as number[] };
    /** By shift: the bytes that the pivot shares with its own suffix. */
    const overlaps = new Map<number, number>();
    let matchStart = 0;
    let matchEnd = 0;
    for (let at = 0; at < starts.length; at++) {
      const start = starts[at];
      if (start === own) {
        sides.equal.push(start);
        continue;
      }
      let shared = this.depth;
      if (matchEnd - start > shared) {
        const shift = start - matchStart;
        const overlap = overlaps.get(shift) ?? selfOverlap(pivot, shift, shared);
        overlaps.set(shift, overlap);
        shared = Math.min(overlap, matchEnd - start);
      }
      let byte = byteOf(window, start + shared);
      while (byte !== END && byte === pivot(shared)) byte = byteOf(window, start + ++shared);
      if (start + shared >= matchEnd) {
        matchStart = start;
        matchEnd = start + shared;
      }
      const order = byte - pivot(shared);
      (order < 0 ? sides.before : order > 0 ? sides.after : sides.equal).push(start);
    }
    return sides;
  }
}

function byteOf(window: TextWindow, position: number): number {
  const byte = window.byteAt(position);
  return byte === SEPARATOR ? END : byte;
}

/** The first `known` bytes are the same. The two places are read in turns of a block, since they share one window. */
function selfOverlap(pivot: Pivot, shift: number, known: number): number {
  const block = new Int16Array(OVERLAP_BLOCK);
  for (let depth = known, length = 1; ; depth += length, length = Math.min(OVERLAP_BLOCK, 2 * length)) {
    for (let at = 0; at < length && (at === 0 || block[at - 1] !== END); at++) block[at] = pivot(shift + depth + at);
    for (let at = 0; at < length; at++) if (block[at] === END || block[at] !== pivot(depth + at)) return depth + at;
  }
}
