import type { CandidateChecker } from "../factors/candidate-checker.js";
import { MAX_STEPS } from "../factors/paths.js";
import { SCAN_AREA } from "../kernel/layout.js";
import { residentStretch, type Stretch, Workspace } from "../kernel/workspace.js";
import { applyMark, type Mark, markOf } from "./marks.js";
import type { ScanFilter } from "./scan-filter.js";

/** The text is filtered this much at a time, so that the passes over it run in the cache. */
const CHUNK_BYTES = 65_536;
/** The first chunks are smaller, for a query that wants only a few matches. */
const FIRST_CHUNK_BYTES = 4096;
/** Text beside a chunk that the kernels can see: a token reaches this far each way, and most matches do. */
const MARGIN = MAX_STEPS + 8;

/** The scanner's part of a workspace. The kernels round lengths up. */
const TEXT = SCAN_AREA;
const TEXT_BYTES = CHUNK_BYTES + 2048;
const BITMAP_BYTES = TEXT_BYTES / 8;
const ALL_ONES = TEXT + TEXT_BYTES;
const ROW = ALL_ONES + BITMAP_BYTES;
const RUN = ROW + BITMAP_BYTES;
const PASSED = RUN + BITMAP_BYTES;
const TABLES = PASSED + BITMAP_BYTES;
const BITMAPS = TABLES + 32;

/** Finds candidates by reading the text: through a SIMD filter, or without one by taking every position. */
export class Scanner {
  private readonly before: number = 0;
  private readonly after: number = 0;
  private readonly marks: readonly Mark[];
  /** The sets whose bitmaps have been made for this chunk. */
  private readonly marked: boolean[] = [];
  private chunkBytes = FIRST_CHUNK_BYTES;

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
  }

  /** Checks the candidates at positions [from, to), pausing after each chunk. */
  *scan(from: number, to: number): Generator<void> {
    const { checker } = this;
    for (let start = Math.max(from, checker.progress.next); start < to; ) {
      const end = Math.min(to, start + this.chunkBytes);
      this.chunkBytes = Math.min(CHUNK_BYTES, 2 * this.chunkBytes);
      this.scanChunk(start, end);
      yield;
      start = Math.max(end, checker.progress.next);
    }
  }

  private scanChunk(start: number, end: number): void {
    const { checker, filter } = this;
    const { window } = checker;
    const { corpus } = window;
    let stretch = residentStretch(corpus.extents[corpus.extentAt(start)]);
    if (stretch === undefined || start - MARGIN < stretch.start || end + MARGIN > stretch.end) {
      stretch = {
        workspace: Workspace.shared(),
        origin: start - MARGIN - TEXT,
        start: start - MARGIN,
        end: end + MARGIN,
      };
      corpus.read(stretch.start, stretch.end, stretch.workspace.bytes, TEXT);
    }
    const { bytes } = stretch.workspace;
    if (bytes[ALL_ONES] === 0) bytes.fill(0xff, ALL_ONES, ROW);
    if (filter !== undefined && !this.applyFilter(filter, stretch, start, end - start)) return;
    window.show(bytes, stretch.origin, Math.max(stretch.start, 0), Math.min(stretch.end, corpus.length));
    checker.checkMarked({ stretch, bitmap: filter ? PASSED : ALL_ONES, start, end, length: filter?.matchLength });
    window.clear();
  }

  /** Marks in PASSED which of `length` positions from `start` on pass. False if none does. */
  private applyFilter({ rows }: ScanFilter, { workspace, origin }: Stretch, start: number, length: number): boolean {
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

/** The bitmap of the places where `count` set bits of `members` begin, made by doubling the length that it vouches for. */
function runsOf({ scan }: Workspace, members: number, count: number, length: number): number {
  let bitmap = members;
  for (let covered = 1; covered < count; covered *= 2, bitmap = RUN) {
    scan.andShifted(RUN, bitmap, bitmap, Math.min(covered, count - covered), length);
  }
  return bitmap;
}
