import { CARRIAGE_RETURN, isLineEnd, LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { Client } from "../../../service/client/client.js";

/** Context is fetched this much at a time, so that neighbouring matches share a call. */
const WINDOW_BYTES = 32_768;
const GUESSED_LINE_BYTES = 256;

/** Whole lines. */
interface Excerpt {
  readonly bytes: Uint8Array;
  readonly lines: number;
}

/** Reads the lines around a place in one of the server's documents. Offsets count from its start. */
export class RemoteDocument {
  private window: Uint8Array = new Uint8Array(0);
  private windowStart = 0;

  constructor(
    private readonly client: Client,
    /** Where it starts in the server's text. */
    readonly start: number,
    readonly length: number,
  ) {}

  /** The `count` lines before the one at `offset`. There are that many. */
  async before(offset: number, count: number): Promise<Excerpt> {
    for (let reach = GUESSED_LINE_BYTES * count; ; reach *= 4) {
      const from = Math.max(0, offset - reach);
      const bytes = await this.read(from, offset);
      const starts = [...(from === 0 ? [0] : []), ...lineEnds(bytes).slice(0, -1)];
      if (starts.length >= count || from === 0) return { bytes: bytes.subarray(starts.at(-count)), lines: count };
    }
  }

  /** Up to `count` lines, from the one at `offset` on. */
  async after(offset: number, count: number): Promise<Excerpt> {
    for (let reach = GUESSED_LINE_BYTES * count; ; reach *= 4) {
      const to = Math.min(this.length, offset + reach);
      const bytes = await this.read(offset, to);
      // The last bytes may be part of a line, or of a line end.
      const ends = lineEnds(bytes).filter((end) => end < bytes.length);
      if (ends.length >= count) return { bytes: bytes.subarray(0, ends[count - 1]), lines: count };
      if (to === this.length) return { bytes, lines: bytes.length === 0 ? 0 : ends.length + 1 };
    }
  }

  private async read(from: number, to: number): Promise<Uint8Array> {
    if (from < this.windowStart || to > this.windowStart + this.window.length) {
      const length = Math.min(this.length - from, Math.max(to - from, WINDOW_BYTES));
      this.window = await this.client.extractBytes(this.start + from, length);
      this.windowStart = from;
    }
    return this.window.subarray(from - this.windowStart, to - this.windowStart);
  }
}

/** The place just past each line end. */
function lineEnds(bytes: Uint8Array): number[] {
  const ends: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    if (isLineEnd(bytes[at]) && !(bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED)) ends.push(at + 1);
  }
  return ends;
}
