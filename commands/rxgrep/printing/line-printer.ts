import { CARRIAGE_RETURN, isLineEnd, LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { SearchedFile } from "../../../search/lines/haystack.js";
import type { FileTotals, Line, Needs } from "../../../search/lines/sink.js";
import type { Layout } from "../settings/layout.js";
import { COLORS, colored, RESET } from "./colors.js";
import type { Output } from "./output.js";
import type { Printer } from "./printer.js";

const COLON = 0x3a;
const HYPHEN = 0x2d;
const NO_COLUMN = 0;

/** Ripgrep's standard output: `path:line:column:offset:text`, and for FASTA `path:entry:start-end:sequence`. */
export class LinePrinter implements Printer {
  readonly needs: Needs;
  private file!: SearchedFile;
  /** The file's path as it is printed. Undefined until the file has a line. */
  private path: Buffer | undefined = undefined;
  private anyFile = false;
  private success = false;

  constructor(
    private readonly layout: Layout,
    private readonly output: Output,
  ) {
    const { color, columns, onlyMatching, perMatch, lineNumbers } = layout;
    const spans = color || columns || onlyMatching || perMatch;
    this.needs = { text: true, numbers: lineNumbers, spans, matchCounts: false, everyFile: false, enough: "all" };
  }

  pause(): void {
    this.output.flush();
  }

  begin(file: SearchedFile): void {
    this.file = file;
    this.path = undefined;
  }

  line(line: Line): void {
    const { layout, file } = this;
    if (file.zeroAt !== undefined && !layout.binaryAsText) {
      if (line.selected && !file.done) this.binaryMatch(file.zeroAt);
      return;
    }
    if (this.path === undefined) this.startFile();
    else if (line.afterGap && layout.context) this.output.string("--\n");

    const { spans, start, end } = line;
    if (line.entry !== undefined) this.sequence(line, line.entry);
    else if (line.several) this.severalLines(line);
    else if (spans.length === 0) this.wholeLine(line, line.number, NO_COLUMN, start, start, end, spans);
    else if (!layout.onlyMatching && !layout.perMatch)
      this.wholeLine(line, line.number, spans[0] - start + 1, start, start, end, spans);
    else {
      for (let at = 0; at < spans.length; at += 2) {
        const from = spans[at];
        const to = spans[at + 1];
        if (layout.onlyMatching) this.matchAlone(line, line.number, from - start + 1, from, from, to);
        else this.wholeLine(line, line.number, from - start + 1, from, start, end, [from, to]);
      }
    }
  }

  end({ counted }: FileTotals): void {
    this.success ||= counted > 0;
  }

  finish(): boolean {
    return this.success;
  }

  private startFile(): void {
    const { layout, output } = this;
    this.path = colored(output.name(this.file.path), COLORS.path, layout.color);
    if (this.anyFile && (layout.heading || layout.context)) output.string(layout.heading ? "\n" : "--\n");
    this.anyFile = true;
    if (!layout.heading || !layout.paths) return;
    output.bytes(this.path);
    output.byte(layout.nullAfterPath ? 0 : LINE_FEED);
  }

  private binaryMatch(zeroAt: number): void {
    const { layout, output, file } = this;
    file.done = true;
    if (layout.paths) {
      output.bytes(output.name(file.path));
      output.string(": ");
    }
    output.string(`binary file matches (found "\\0" byte around offset ${zeroAt})\n`);
  }

  /** Coordinates count from 1 and include the end, as in samtools' regions. */
  private sequence(line: Line, entry: string): void {
    const { output, layout } = this;
    this.pathField(COLON);
    output.bytes(colored(output.name(entry), COLORS.line, layout.color));
    output.string(`:${line.start + line.shift + 1}-${line.end + line.shift}:`);
    this.highlighted(line, line.start, line.end, line.spans);
    output.byte(LINE_FEED);
  }

  /** Columns count from the start of the first line, as ripgrep's do. */
  private severalLines(line: Line): void {
    const { onlyMatching, perMatch } = this.layout;
    const { spans, text } = line;
    let first = 0;
    for (let start = line.start, number = line.number; start < line.next; number++) {
      let end = start;
      while (end < line.end && !isLineEnd(text.byteAt(end))) end++;
      const next = end === line.end ? line.next : end + (this.endsInPair(line, end) ? 2 : 1);
      while (first < spans.length && spans[first + 1] <= start && spans[first] < start) first += 2;
      let last = first;
      while (last < spans.length && spans[last] <= end) last += 2;
      if (spans.length === 0 || (!onlyMatching && !perMatch)) {
        const column = spans.length === 0 ? NO_COLUMN : spans[0] - line.start + 1;
        this.wholeLine(line, number, column, start, start, end, spans.slice(first, last));
      } else {
        for (let at = first; at < last; at += 2) {
          const from = Math.max(spans[at], start);
          const to = Math.min(spans[at + 1], end);
          if (onlyMatching) {
            if (to > from) this.matchAlone(line, number, spans[at] - line.start + 1, spans[at], from, to);
          } else if (spans[at] >= start) this.wholeLine(line, number, from - start + 1, start, start, end, [from, to]);
        }
      }
      start = next;
    }
  }

  private wholeLine(
    line: Line,
    number: number,
    column: number,
    place: number,
    start: number,
    end: number,
    spans: readonly number[],
  ): void {
    this.fields(line, number, column, place);
    this.highlighted(line, start, end, spans);
    if (this.endsInPair(line, end)) this.output.byte(CARRIAGE_RETURN);
    this.output.byte(LINE_FEED);
  }

  private matchAlone(line: Line, number: number, column: number, place: number, from: number, to: number): void {
    this.fields(line, number, column, place);
    this.highlighted(line, from, to, [from, to]);
    this.output.byte(LINE_FEED);
  }

  private endsInPair({ text, end: lastEnd, next }: Line, end: number): boolean {
    return end === lastEnd
      ? next === end + 2
      : text.byteAt(end) === CARRIAGE_RETURN && text.byteAt(end + 1) === LINE_FEED;
  }

  /** `place` is the position whose offset is printed. */
  private fields(line: Line, number: number, column: number, place: number): void {
    const { layout } = this;
    const separator = line.selected ? COLON : HYPHEN;
    this.pathField(separator);
    if (layout.lineNumbers) this.numberField(number, COLORS.line, separator);
    if (layout.columns && column !== NO_COLUMN) this.numberField(column, COLORS.column, separator);
    if (layout.offsets) this.numberField(place + line.shift, COLORS.column, separator);
  }

  private pathField(separator: number): void {
    const { layout, output } = this;
    if (!layout.paths || layout.heading) return;
    output.bytes(this.path as Buffer);
    output.byte(layout.nullAfterPath ? 0 : separator);
  }

  private numberField(value: number, color: Buffer, separator: number): void {
    const { layout, output } = this;
    if (layout.color) output.bytes(color);
    output.number(value);
    if (layout.color) output.bytes(RESET);
    output.byte(separator);
  }

  /** Text [start, end), with the spans in colour. Those that touch or overlap are one run. */
  private highlighted({ text }: Line, start: number, end: number, spans: readonly number[]): void {
    const { output } = this;
    let done = start;
    for (let at = 0; this.layout.color && at < spans.length; ) {
      const from = Math.max(spans[at], start);
      let to = from;
      for (; at < spans.length && spans[at] <= to; at += 2) to = Math.max(to, spans[at + 1]);
      to = Math.min(to, end);
      if (to <= from) continue;
      output.userText(text, done, from);
      output.bytes(COLORS.match);
      output.userText(text, from, to);
      output.bytes(RESET);
      done = to;
    }
    output.userText(text, done, end);
  }
}
