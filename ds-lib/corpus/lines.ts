import type { CorpusIndex } from "./corpus-index.js";
import { LINE_TABLE_SHIFT } from "./line-table-layout.js";
import { LineWindow } from "./line-window.js";
import { endsInTail } from "./segment.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./special-bytes.js";

/** What ends a line: any of LF, CR LF and CR; LF alone; or a zero byte. */
export type Terminator = "any" | "lf" | "nul";

const STEP = 1 << LINE_TABLE_SHIFT;

/** Finds and numbers lines. It is quickest when asked about ascending positions. */
export class Lines {
  /** Whoever reads the lines shares it, and so finds their text at hand. */
  readonly window: LineWindow;
  /** Whether the segments' line tables, which count for `any`, hold for the text that is asked about. */
  tabulated: boolean;
  /** A line ends at either byte, or at the pair of `lead` and `feed` if they differ. */
  readonly feed: number;
  private readonly lead: number;
  /** The last position that was numbered, its document's start, and the line ends between the two. */
  private numbered = 0;
  private documentStart = 0;
  private ends = 0;

  constructor(
    private readonly corpus: CorpusIndex,
    terminator: Terminator = "any",
  ) {
    this.window = new LineWindow(corpus);
    this.tabulated = terminator === "any";
    this.feed = terminator === "nul" ? 0 : LINE_FEED;
    this.lead = terminator === "any" ? CARRIAGE_RETURN : this.feed;
  }

  /** The number, from 1, of the line that holds `position`, in the document that begins at `documentStart`. */
  numberAt(position: number, documentStart: number): number {
    const ends = this.endsSince(documentStart, position);
    return this.splitsPair(position) ? ends : ends + 1;
  }

  /** How many line ends begin before `position`, in all documents. */
  endsBefore(position: number): number {
    return this.endsSince(0, position);
  }

  /** Where the line that holds `position` begins; `floor` is its document's start. */
  startOf(position: number, floor: number): number {
    const { window } = this;
    for (let next = this.splitsPair(position) ? position - 1 : position; next > floor; next = window.start) {
      window.cover(next - 1);
      const { base } = window;
      const from = (Math.max(window.start, floor) - base) | 0;
      const found = window.kernel.lastEnd(from, (next - base) | 0, this.feed, this.lead);
      if (found > from) return base + found;
    }
    return floor;
  }

  /** The first line end from `position` on, or else `ceiling`, its document's end. */
  endOf(position: number, ceiling: number): number {
    const { window } = this;
    for (let next = position; next < ceiling; next = window.end) {
      window.cover(next);
      const { base } = window;
      const to = (Math.min(window.end, ceiling) - base) | 0;
      const found = window.kernel.nextEnd((next - base) | 0, to, this.feed, this.lead);
      if (found < to) return base + found;
    }
    return ceiling;
  }

  /** The start of the line after the one whose text ends at `lineEnd`. */
  after(lineEnd: number): number {
    const { window, lead, feed } = this;
    return lead !== feed && window.byteAt(lineEnd) === lead && window.byteAt(lineEnd + 1) === feed
      ? lineEnd + 2
      : lineEnd + 1;
  }

  isLineEndAt(position: number): boolean {
    const byte = this.window.byteAt(position);
    return byte === this.feed || byte === this.lead;
  }

  /** Whether `position` is between a CR and its LF, and so in no line. */
  splitsPair(position: number): boolean {
    const { window, lead, feed } = this;
    return lead !== feed && window.byteAt(position) === feed && window.byteAt(position - 1) === lead;
  }

  private endsSince(start: number, position: number): number {
    if (this.documentStart !== start || position - start < this.numbered - position) {
      this.numbered = this.documentStart = start;
      this.ends = 0;
    }
    const { numbered } = this;
    const ends = this.ends + (position < numbered ? -this.endsIn(position, numbered) : this.endsIn(numbered, position));
    this.numbered = position;
    this.ends = ends;
    return ends;
  }

  /** Line ends that begin in [from, to). With the tables, only the text near the ends and near seams is read. */
  private endsIn(from: number, to: number): number {
    if (to - from < 2 * STEP || !this.tabulated) return this.count(from, to);
    const { corpus } = this;
    let ends = 0;
    for (let next = from, number = corpus.extentAt(from); next < to; number++) {
      const { segment, segmentStart, start, end } = corpus.extents[number];
      const origin = start - segmentStart;
      const stop = Math.min(to, end);
      // Past the extent's first byte, since the corpus and the segment may disagree on what precedes that.
      const first = ((next - origin) >> LINE_TABLE_SHIFT) + 1;
      const last = (stop - origin) >> LINE_TABLE_SHIFT;
      if (first < last) {
        const opens = next === this.documentStart && next > start && !corpus.straySeparators;
        ends += (opens ? endsInTail(segment, next - origin) : undefined) ?? this.count(next, origin + first * STEP);
        ends += segment.lineTable.u32(last) - segment.lineTable.u32(first);
        next = origin + last * STEP;
      }
      ends += this.count(next, stop);
      next = stop;
    }
    return ends;
  }

  private count(from: number, to: number): number {
    const { window } = this;
    let ends = 0;
    for (let next = from; next < to; next = window.end) {
      if (this.splitsPair(next)) ends--;
      window.cover(next);
      const { base } = window;
      ends += window.kernel.countEnds((next - base) | 0, (Math.min(window.end, to) - base) | 0, this.feed, this.lead);
    }
    return ends;
  }
}
