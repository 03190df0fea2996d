import { CARRIAGE_RETURN, LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { TextView } from "../../../search/lines/sink.js";
import type { Layout } from "../settings/layout.js";
import { isColor, RESET } from "../settings/palette.js";
import type { Output } from "./output.js";

const PAIR = Buffer.from("\r\n");
const SPACE = 0x20;
const TAB = 0x09;
/** No character, with all its marks, is taken to be longer. */
const MAX_GRAPHEME_BYTES = 64;

let graphemes: Intl.Segmenter | undefined;

/** Prints the text of a line, or of a match: trimmed, cut, coloured and ended as the layout has it. */
export class LineText {
  /** Of the line at hand. `spans` are all its matches, and `found` says how many it had before any were replaced. */
  text!: TextView;
  spans: readonly number[] = [];
  found = 0;
  selected = true;
  /** The byte that ends a line of the text. */
  private readonly feed: number;
  private readonly colorsMatches: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly output: Output,
  ) {
    this.feed = layout.lineEnd[layout.lineEnd.length - 1];
    this.colorsMatches = isColor(layout.palette?.match);
  }

  /** The position just past the line end that follows `from`, or else `to`. */
  nextLine(from: number, to: number): number {
    const { text, feed } = this;
    for (let at = from; at < to; at++) {
      const byte = text.byteAt(at);
      if (byte === feed) return at + 1;
      if (byte === CARRIAGE_RETURN && this.layout.ownLineEnds && (at + 1 === to || text.byteAt(at + 1) !== feed))
        return at + 1;
    }
    return to;
  }

  /** Where the text of [from, to) ends, before its line end if it has one. */
  textEnd(from: number, to: number): number {
    const { text, layout } = this;
    const last = to > from ? text.byteAt(to - 1) : -1;
    if (last !== this.feed) return layout.ownLineEnds && last === CARRIAGE_RETURN ? to - 1 : to;
    const mayPair = layout.ownLineEnds || layout.lineEnd.length === 2;
    return mayPair && to - 1 > from && text.byteAt(to - 2) === CARRIAGE_RETURN ? to - 2 : to - 1;
  }

  /** Where [from, to) starts once it is trimmed. */
  textStart(from: number, to: number): number {
    if (!this.layout.trim) return from;
    const stops = this.layout.lineEnd;
    let at = from;
    for (; at < to; at++) {
      const byte = this.text.byteAt(at);
      if (!(byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN)) || stops.includes(byte)) break;
    }
    return at;
  }

  /** [from, to), which may end in a line end, as it is. */
  plain(from: number, to: number): void {
    const { output, text, layout } = this;
    const start = this.textStart(from, to);
    if (to - start > layout.maxColumns) this.tooLong(start, to, this.spans, from - start);
    else if (to > start && text.byteAt(to - 1) === this.feed) output.userLine(text, start, this.textEnd(start, to), to);
    else {
      output.userText(text, start, this.textEnd(start, to));
      output.bytes(layout.lineEnd);
    }
  }

  /** The same with `spans` in colour, if there are colours. */
  marked(from: number, to: number, spans: readonly number[]): void {
    if (!this.colorsMatches) this.plain(from, to);
    else this.colored(from, to, spans, to - from);
  }

  /** `length` is what is held against the limit. */
  colored(from: number, to: number, spans: readonly number[], length = to - this.textStart(from, to)): void {
    const start = this.textStart(from, to);
    if (length > this.layout.maxColumns) {
      this.tooLong(start, to, spans);
      return;
    }
    const end = this.textEnd(start, to);
    this.runs(start, end, spans, this.highlight);
    this.endLine(end, to);
  }

  /** After text that ends at `end`, in a line that ends at `to`. */
  endLine(end: number, to: number): void {
    this.output.bytes(this.layout.ownLineEnds && to === end + 2 ? PAIR : this.layout.lineEnd);
  }

  /** [from, to) with the spans in colour. Those that touch or overlap are one run. */
  runs(from: number, to: number, spans: readonly number[], highlight?: Uint8Array): void {
    const { output, text } = this;
    const color = this.colorsMatches ? this.layout.palette?.match : undefined;
    const rest = spans.length > 0 ? highlight : undefined;
    if (rest !== undefined) output.control(rest);
    let done = from;
    for (let at = 0; color !== undefined && at < spans.length && spans[at] < to; ) {
      const start = Math.max(spans[at], from);
      let end = start;
      for (; at < spans.length && spans[at] <= end; at += 2) end = Math.max(end, spans[at + 1]);
      end = Math.min(end, to);
      if (end <= start) continue;
      output.userText(text, done, start);
      output.control(color);
      output.userText(text, start, end);
      output.control(rest ?? RESET);
      done = end;
    }
    output.userText(text, done, to);
    if (rest !== undefined) output.control(RESET);
  }

  /** What stands for a line past the limit. `skew` moves the spans, as they are moved when ripgrep trims a plain line. */
  tooLong(from: number, to: number, given: readonly number[], skew = 0): void {
    const { output, layout, found } = this;
    const spans = skew === 0 ? given : given.map((position) => position - skew);
    if (layout.preview) {
      const end = this.previewEnd(from, to);
      this.runs(from, this.textEnd(from, end), spans, this.highlight);
      const more = spans.filter((start, at) => at % 2 === 0 && start >= end && start < to).length;
      const counted = `${more} more ${more === 1 ? "match" : "matches"}`;
      output.string(` [... ${spans.length === 0 ? "omitted end of long line" : counted}]`);
    } else if (found > 0 && !layout.onlyMatching) output.string(`[Omitted long line with ${found} matches]`);
    else output.string(`[Omitted long ${this.selected ? "matching" : "context"} line]`);
    output.bytes(layout.lineEnd);
  }

  private get highlight(): Uint8Array | undefined {
    const color = this.layout.palette?.highlight;
    return this.selected && isColor(color) ? color : undefined;
  }

  /** Just past as many characters as the limit has bytes. A letter and its marks are one, and so is a stray byte. */
  private previewEnd(from: number, to: number): number {
    const { text } = this;
    const { maxColumns } = this.layout;
    const simple = (at: number): boolean => text.byteAt(at) < 0x80 && text.byteAt(at) !== LINE_FEED;
    let at = from;
    for (let count = 0; count < maxColumns && at < to; count++) {
      at += at + 1 === to || (simple(at) && simple(at + 1)) ? 1 : this.graphemeBytes(at, to);
    }
    return at;
  }

  private graphemeBytes(from: number, to: number): number {
    const bytes = Buffer.from(
      Array.from({ length: Math.min(MAX_GRAPHEME_BYTES, to - from) }, (_, at) => this.text.byteAt(from + at)),
    );
    const decoded = bytes.toString();
    if (decoded[0] === "\ufffd" && !bytes.subarray(0, 3).equals(Buffer.from("\ufffd"))) {
      // A broken character is as long as the bytes that decode to one U+FFFD.
      return [3, 2].find((length) => length <= bytes.length && bytes.toString("utf8", 0, length) === "\ufffd") ?? 1;
    }
    graphemes ??= new Intl.Segmenter();
    return Buffer.byteLength(graphemes.segment(decoded).containing(0)?.segment ?? " ");
  }
}
