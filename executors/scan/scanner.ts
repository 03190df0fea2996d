import type { CandidateChecker } from "../factors/candidate-checker.js";
import type { KernelText } from "../kernel/workspace.js";
import type { CandidateSource } from "../query/candidate-source.js";
import {
  ALL_ONES,
  BITMAP_BYTES,
  BITMAPS,
  type Chunk,
  Chunker,
  EVERYTHING,
  PASSED,
  ROW,
  runsOf,
  TABLES,
} from "./chunks.js";
import { applyMark, type Mark, markOf } from "./marks.js";
import type { RangeScanner } from "./range-search.js";
import type { ScanFilter } from "./scan-filter.js";

/** Finds candidates by reading the text: through a SIMD filter, or without one by taking every position. */
export class Scanner implements CandidateSource, RangeScanner {
  private readonly before: number = 0;
  private readonly after: number = 0;
  private readonly marks: readonly Mark[];
  /** The sets whose bitmaps have been made for this chunk. */
  private readonly marked: boolean[] = [];
  private readonly chunker: Chunker;

  constructor(
    private readonly filter: ScanFilter | undefined,
    private readonly checker: CandidateChecker,
  ) {
    for (const { offset, count } of filter?.rows.flat() ?? []) {
      this.before = Math.max(this.before, -offset);
      this.after = Math.max(this.after, offset + count);
    }
    const { alphabet } = checker.window.corpus.statistics;
    this.marks = filter?.sets.map((set) => markOf(set, alphabet)) ?? [];
    this.chunker = new Chunker(checker.window.corpus, checker.progress);
  }

  search(from: number, to: number, readable = EVERYTHING): Generator<void> {
    return this.chunker.each(from, to, readable, (chunk) => this.scanChunk(chunk));
  }

  scan(from: number, to: number): Generator<void> {
    return this.search(from, to);
  }

  *searchStarts(from: number, to: number, readable = EVERYTHING): Generator<void> {
    yield* this.search(from, to, readable);
    if (to < readable.end) this.checker.finishAt(to);
  }

  private scanChunk({ stretch, start, end }: Chunk): void {
    const { checker, filter } = this;
    const { window } = checker;
    const { corpus } = window;
    const { bytes } = stretch.workspace;
    if (filter !== undefined && !this.applyFilter(filter, stretch, start, end - start)) return;
    window.show(bytes, stretch.origin, Math.max(stretch.start, 0), Math.min(stretch.end, corpus.length));
    checker.checkMarked({ stretch, bitmap: filter ? PASSED : ALL_ONES, start, end, length: filter?.matchLength });
    window.clear();
  }

  /** Marks in PASSED which of `length` positions from `start` on pass. False if none does. */
  private applyFilter({ rows }: ScanFilter, { workspace, origin }: KernelText, start: number, length: number): boolean {
    const { before, marked } = this;
    const { scan } = workspace;
    const span = before + length + this.after;
    marked.fill(false);
    let passed = false;
    for (const row of rows) {
      const target: number = passed ? ROW : PASSED;
      let source = ALL_ONES;
      let survives = true;
      // Sets are marked when a row first needs them: in most chunks a rare token's row is empty before its last test.
      for (let at = 0; at < row.length && survives; at++, source = target) {
        const test = row[at];
        const bitmap = BITMAPS + test.set * BITMAP_BYTES;
        if (!marked[test.set])
          applyMark(workspace, this.marks[test.set], start - before - origin, span, bitmap, TABLES);
        marked[test.set] = true;
        survives =
          scan.andShifted(target, source, runsOf(workspace, bitmap, test.count, span), before + test.offset, length) !==
          0;
      }
      if (survives && passed) scan.orInto(PASSED, ROW, length);
      passed ||= survives;
    }
    return passed;
  }
}
