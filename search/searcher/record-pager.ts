import { Lines } from "../../ds-lib/corpus/lines.js";
import { countPassing } from "../features/count-passing.js";
import type { Span } from "../features/records/layout.js";
import { streamOf } from "../lines/finder.js";
import type { Haystack, SearchedFile } from "../lines/haystack.js";
import { MatchCursor } from "../lines/match-cursor.js";
import type { Notices } from "../lines/notices.js";
import { Line, type Sink } from "../lines/sink.js";
import { perHaystack, type SearchedDocument } from "./documents.js";
import type { RecordCounts } from "./line-searcher.js";
import type { RecordSearch } from "./record-search.js";

/** Hands the sink one page of the selected records, and counts them all. */
export class RecordPager {
  private sawBlock = false;
  private total = 0;
  private shown = 0;
  private file: SearchedFile | undefined;
  private ofFile = { selected: 0, counted: 0, lines: 0, matches: 0, bytes: 0 };
  private readonly recordsOf = perHaystack((haystack: Haystack) => ({
    ...this.search.in(haystack),
    lines: new Lines(haystack.corpus),
  }));

  constructor(
    private readonly search: RecordSearch,
    private readonly page: { readonly skip?: number; readonly limit?: number; readonly maxCount?: number },
    private readonly sink: Sink,
    private readonly notices: Notices,
  ) {}

  visit({ haystack, document, origin }: SearchedDocument): void {
    const { documents } = haystack.corpus;
    const { layout, selection, unclosed, lines, matches } = this.recordsOf(haystack);
    const [start, end] = [documents.start(document), documents.end(document)];
    if (origin.file !== this.file) this.startFile(origin.file);
    const fault = unclosed.get(document);
    if (fault !== undefined) this.notices.error(`${origin.file.path}, ${fault}`);
    if (layout.kind === "block")
      this.sawBlock ||= fault !== undefined || layout.countBefore(document + 1) > layout.countBefore(document);
    this.ofFile.bytes += end - start;

    const [first, last] = [start, end + 1].map((bound) =>
      countPassing(selection.length, (at) => selection[at] < bound),
    );
    const { skip = 0, limit = Infinity, maxCount = Infinity } = this.page;
    const count = Math.min(last - first, maxCount - this.ofFile.selected);
    const from = first + Math.max(0, skip - this.total);
    const page = selection.slice(from, Math.min(first + count, from + limit - this.shown));
    this.total += count;
    this.ofFile.selected += count;
    this.shown += page.length;
    this.ofFile.counted += page.length;
    const { needs } = this.sink;
    if (page.length === 0 || !(needs.text || needs.matchCounts)) return;

    const line = new Line(lines.window, -start, origin.entry);
    const cursor = new MatchCursor(streamOf(needs.spans || needs.matchCounts ? matches(page) : []));
    for (const recordStart of page) {
      const span = layout.around(recordStart) as Span;
      const spans: number[] = [];
      for (cursor.seek(span.start); cursor.position < span.next; cursor.next(0))
        spans.push(cursor.position, cursor.end);
      // A record's last line end is not printed twice.
      const ended = span.end > span.start && lines.isLineEndAt(span.end - 1);
      const textEnd = ended ? lines.endOf(lines.startOf(span.end - 1, span.start), span.end) : span.end;
      line.set(span.start, textEnd, layout.kind === "line" ? Math.min(span.next, end) : span.end, spans, true);
      line.several = line.afterGap = layout.kind !== "line";
      line.number = needs.numbers || needs.matchCounts ? lines.numberAt(span.start, start) : 0;
      this.ofFile.matches += spans.length / 2;
      if (needs.matchCounts) this.ofFile.lines += 1 + lines.numberAt(textEnd, start) - line.number;
      if (needs.text) this.sink.line(line);
    }
  }

  finish(): RecordCounts {
    if (this.file !== undefined) this.sink.end(this.ofFile);
    return { total: this.total, shown: this.shown, sawBlock: this.sawBlock };
  }

  private startFile(file: SearchedFile): void {
    if (this.file !== undefined) this.sink.end(this.ofFile);
    this.file = file;
    this.ofFile = { selected: 0, counted: 0, lines: 0, matches: 0, bytes: 0 };
    this.sink.begin(file);
  }
}
