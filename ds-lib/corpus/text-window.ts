import type { CorpusIndex } from "./corpus-index.js";
import { SEPARATOR } from "./special-bytes.js";

const MAX_READ_BYTES = 65_536;
const NO_BYTES = new Uint8Array(0);

/**
 * A movable view of corpus text, so that inner loops run over a plain array wherever the text is kept.
 * For each position p in [start, end), the byte is `bytes[p - base]`.
 */
export class TextWindow {
  bytes: Uint8Array = NO_BYTES;
  base = 0;
  start = 0;
  end = 0;
  private buffer = NO_BYTES;
  /** Bytes read since the last jump. Reads grow with it, so a long run takes few of them and a short one wastes little. */
  private streak = 0;

  constructor(readonly corpus: CorpusIndex) {}

  /** Makes the window cover `position`, which is inside the text. */
  cover(position: number): void {
    if (position < this.start || position >= this.end) this.move(position);
  }

  /** Outside the text, every byte reads as a separator. */
  byteAt(position: number): number {
    if (position < this.start || position >= this.end) {
      if (position < 0 || position >= this.corpus.length) return SEPARATOR;
      this.move(position);
    }
    return this.bytes[(position - this.base) | 0];
  }

  private move(position: number): void {
    const { segment, segmentStart, start, end } = this.corpus.extents[this.corpus.extentAt(position)];
    const { index } = segment;
    const origin = start - segmentStart;
    if (index.residentText !== undefined) {
      this.show(index.residentText, origin, start, end);
      return;
    }
    const unit = index.readUnit;
    const forward = position === this.end;
    const backward = position === this.start - 1;
    this.streak = forward || backward ? this.streak + unit : 0;
    const ahead = Math.min(MAX_READ_BYTES, (this.streak >> 1) & -unit);
    const aligned = origin + ((position - origin) & -unit);
    const from = Math.max(start, backward ? aligned - ahead : aligned);
    const to = Math.min(end, aligned + unit + (forward ? ahead : 0));
    this.streak = Math.min(this.streak + ahead, 4 * MAX_READ_BYTES);

    // Readers turn round near where they were, so the unit next to the new bytes stays in view.
    const adjoins = this.bytes === this.buffer && (from === this.end || to === this.start);
    const kept = adjoins ? Math.min(unit, this.end - this.start) : 0;
    const keptFrom = (from === this.end ? this.end - kept : this.start) - this.base;
    const base = from === this.end ? from - kept : from;
    const old = this.buffer;
    if (old.length < to - from + kept) this.buffer = new Uint8Array(2 * (to - from + unit));
    const keptAt = base < from ? 0 : to - from;
    if (old === this.buffer) old.copyWithin(keptAt, keptFrom, keptFrom + kept);
    else if (kept > 0) this.buffer.set(old.subarray(keptFrom, keptFrom + kept), keptAt);
    this.clear();
    index.read((from - origin) | 0, (to - origin) | 0, this.buffer, (from - base) | 0);
    this.show(this.buffer, base, base, base + to - from + kept);
  }

  clear(): void {
    this.show(NO_BYTES, 0, 0, 0);
  }

  /** Shows text that the caller has at hand. It must `clear` the window before those bytes change. */
  show(bytes: Uint8Array, base: number, start: number, end: number): void {
    this.bytes = bytes;
    this.base = base;
    this.start = start;
    this.end = end;
  }
}
