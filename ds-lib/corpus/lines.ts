import { blockMemory, COUNTED } from "../container/block-memory.js";
import type { CorpusIndex, Extent } from "./corpus-index.js";
import { LINE_TABLE_SHIFT } from "./segment.js";
import { CARRIAGE_RETURN, isLineEnd, LINE_FEED } from "./special-bytes.js";
import { TextWindow } from "./text-window.js";

const STRETCH = 1 << LINE_TABLE_SHIFT;

/** Finds and numbers lines, which end in LF, CR LF or CR. It is quickest when asked about ascending positions. */
export class Lines {
  /** Whoever reads the lines shares it, and so finds their text at hand. */
  readonly window: TextWindow;
  /** Line ends that begin before `position`, for the last position asked about, and before the last document. */
  private last = { position: 0, ends: 0 };
  private document = { start: 0, ends: 0 };
  /** Per extent: what to add to a count from its segment's table. Filled from the front, as far as needed. */
  private readonly adjustments: number[] = [];

  constructor(private readonly corpus: CorpusIndex) {
    this.window = new TextWindow(corpus);
  }

  /** The number, from 1, of the line that holds `position`, in the document that begins at `documentStart`. */
  numberAt(position: number, documentStart: number): number {
    if (this.document.start !== documentStart) {
      this.document = { start: documentStart, ends: this.endsBefore(documentStart) };
    }
    return this.endsBefore(position) - this.document.ends + (this.splitsPair(position) ? 0 : 1);
  }

  /** Where the line that holds `position` begins; `floor` is its document's start. */
  startOf(position: number, floor: number): number {
    const { window } = this;
    for (let next = position - (this.splitsPair(position) ? 2 : 1); next >= floor; next = window.start - 1) {
      window.cover(next);
      const { bytes, base } = window;
      const stop = (Math.max(window.start, floor) - base) | 0;
      for (let at = (next - base) | 0; at >= stop; at--) if (isLineEnd(bytes[at])) return base + at + 1;
    }
    return floor;
  }

  /** The first CR or LF from `position` on, or else `ceiling`, its document's end. */
  endOf(position: number, ceiling: number): number {
    const { window } = this;
    for (let next = position; next < ceiling; next = window.end) {
      window.cover(next);
      const { bytes, base } = window;
      const stop = (Math.min(window.end, ceiling) - base) | 0;
      for (let at = (next - base) | 0; at < stop; at++) if (isLineEnd(bytes[at])) return base + at;
    }
    return ceiling;
  }

  /** The start of the line after the one whose text ends at `lineEnd`. */
  after(lineEnd: number): number {
    return lineEnd + (this.splitsPair(lineEnd + 1) ? 2 : 1);
  }

  /** How many line ends begin before `position`, in all documents. */
  endsBefore(position: number): number {
    const { last, corpus } = this;
    if (position === 0) return 0;
    const number = corpus.extentAt(position - 1);
    const extent = corpus.extents[number];
    const tabulated = position - ((position - extent.start + extent.segmentStart) % STRETCH);
    last.ends =
      last.position <= position && last.position >= tabulated
        ? last.ends + this.count(last.position, position)
        : this.adjustment(number) + this.endsInSegment(extent, position);
    last.position = position;
    return last.ends;
  }

  private splitsPair(position: number): boolean {
    return this.window.byteAt(position) === LINE_FEED && this.window.byteAt(position - 1) === CARRIAGE_RETURN;
  }

  /** Line ends that begin in [from, to), which is at most a stretch. */
  private count(from: number, to: number): number {
    const { kernel, bytes } = blockMemory();
    this.corpus.read(from, to, bytes, COUNTED);
    bytes[COUNTED - 1] = bytes[COUNTED] === LINE_FEED ? this.window.byteAt(from - 1) : 0;
    return kernel.countLineEnds(COUNTED, (to - from) | 0);
  }

  /** Line ends before `position` in the extent's segment, taken as a text of its own, dead bytes included. */
  private endsInSegment({ segment, segmentStart, start }: Extent, position: number): number {
    const local = (position - start + segmentStart) | 0;
    const entry = local >> LINE_TABLE_SHIFT;
    const from = entry << LINE_TABLE_SHIFT;
    if (from === local) return segment.lineTable.u32(entry);
    const { kernel, bytes } = blockMemory();
    segment.index.read(from, local, bytes, COUNTED);
    // Only a leading LF depends on the byte before, which may be in another block.
    if (from > 0 && bytes[COUNTED] === LINE_FEED) segment.index.read(from - 1, from, bytes, COUNTED - 1);
    else bytes[COUNTED - 1] = 0;
    return segment.lineTable.u32(entry) + kernel.countLineEnds(COUNTED, local - from);
  }

  private adjustment(number: number): number {
    const { adjustments, corpus } = this;
    for (let next = adjustments.length; next <= number; next++) {
      const extent = corpus.extents[next];
      const before =
        next === 0 ? 0 : adjustments[next - 1] + this.endsInSegment(corpus.extents[next - 1], extent.start);
      // Anchored after the first byte, since the corpus and the segment may disagree on what precedes it.
      adjustments.push(
        before + this.count(extent.start, extent.start + 1) - this.endsInSegment(extent, extent.start + 1),
      );
    }
    return adjustments[number];
  }
}
