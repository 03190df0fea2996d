import { Lines } from "../../../ds-lib/corpus/lines.js";
import { isLineEnd } from "../../../ds-lib/corpus/special-bytes.js";
import { countPassing } from "../../../search/features/count-passing.js";
import type { Span } from "../../../search/features/records/layout.js";
import type { Job } from "../job.js";
import { MatchCursor } from "../matching/match-cursor.js";
import { Line, type Printer } from "../printing/printer.js";
import type { Haystack, SearchedFile } from "../sources/haystack.js";
import { perHaystack, type SearchedDocument } from "./documents.js";
import { streamOf } from "./notation.js";
import type { RecordSearch } from "./record-search.js";

/** Hands the printer one page of the selected records, and counts them all. */
export class RecordPager {
  /** Whether a block has opened in the documents so far, selected or not. */
  sawBlock = false;
  private total = 0;
  private shown = 0;
  private file: SearchedFile | undefined;
  private ofFile = { selected: 0, counted: 0, lines: 0, matches: 0, bytes: 0 };
  private readonly readerOf = perHaystack((haystack: Haystack) => ({
    ...this.search.in(haystack),
    lines: new Lines(haystack.corpus),
  }));

  constructor(
    private readonly job: Job,
    private readonly search: RecordSearch,
    private readonly printer: Printer,
    private readonly skip: number,
    private readonly limit: number,
  ) {}

  get summary(): string {
    const { skip, shown, total } = this;
    return shown === 0
      ? `showing none of ${total} records`
      : `showing records ${skip + 1} to ${skip + shown} of ${total}`;
  }

  visit({ haystack, document, origin }: SearchedDocument): void {
    const { documents } = haystack.corpus;
    const { layout, selection, unclosed, lines, matches } = this.readerOf(haystack);
    const [start, end] = [documents.start(document), documents.end(document)];
    if (origin.file !== this.file) this.startFile(origin.file);
    const fault = unclosed.get(document);
    if (fault !== undefined) this.job.messages.error(`${origin.file.path}, ${fault}`);
    if (layout.kind === "block")
      this.sawBlock ||= fault !== undefined || layout.countBefore(document + 1) > layout.countBefore(document);
    this.ofFile.bytes += end - start;

    const [first, last] = [start, end + 1].map((bound) =>
      countPassing(selection.length, (at) => selection[at] < bound),
    );
    const count = Math.min(last - first, this.job.selection.maxCount - this.ofFile.selected);
    const from = first + Math.max(0, this.skip - this.total);
    const page = selection.slice(from, Math.min(first + count, from + this.limit - this.shown));
    this.total += count;
    this.ofFile.selected += count;
    this.shown += page.length;
    this.ofFile.counted += page.length;
    const { needs } = this.printer;
    if (page.length === 0 || !(needs.text || needs.matchCounts)) return;

    const line = new Line(lines.window, -start, origin.entry);
    const cursor = new MatchCursor(streamOf(needs.spans || needs.matchCounts ? matches(page) : []), () => {});
    for (const recordStart of page) {
      const span = layout.around(recordStart) as Span;
      const spans: number[] = [];
      for (cursor.seek(span.start); cursor.position < span.next; cursor.next(0))
        spans.push(cursor.position, cursor.end);
      // A record's last line end is not printed twice.
      const ended = span.end > span.start && isLineEnd(lines.window.byteAt(span.end - 1));
      const textEnd = ended ? lines.endOf(lines.startOf(span.end - 1, span.start), span.end) : span.end;
      line.set(span.start, textEnd, layout.kind === "line" ? Math.min(span.next, end) : span.end, spans, true);
      line.several = line.afterGap = layout.kind !== "line";
      line.number = needs.numbers || needs.matchCounts ? lines.numberAt(span.start, start) : 0;
      this.ofFile.matches += spans.length / 2;
      if (needs.matchCounts) this.ofFile.lines += 1 + lines.numberAt(textEnd, start) - line.number;
      if (needs.text) this.printer.line(line);
    }
  }

  finish(): boolean {
    if (this.file !== undefined) this.printer.end(this.ofFile);
    return this.printer.finish();
  }

  private startFile(file: SearchedFile): void {
    if (this.file !== undefined) this.printer.end(this.ofFile);
    this.file = file;
    this.ofFile = { selected: 0, counted: 0, lines: 0, matches: 0, bytes: 0 };
    this.printer.begin(file);
  }
}
