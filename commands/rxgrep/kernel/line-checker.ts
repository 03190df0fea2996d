import { CandidateChecker, type Candidates } from "../../../executors/factors/candidate-checker.js";
import type { Factor } from "../../../executors/factors/factors.js";
import { EMPTY } from "../../../executors/lowering/byte-tree.js";
import { MatchBuffer } from "../../../executors/query/match-buffer.js";
import type { Progress, Query } from "../../../executors/query/query.js";
import type { ScanFilter } from "../../../executors/scan/scan-filter.js";
import { Scanner } from "../../../executors/scan/scanner.js";
import { plainCorpus } from "../sources/plain-corpus.js";
import { GATHERED_BYTES, MAX_LINE_REACH, MAX_POSITIONS } from "./layout.js";
import type { LineKernel } from "./line-kernel.js";

/** At a long line, this many candidates are checked where they lie, since more are likely to be in it. */
const LONG_LINE_CANDIDATES = 64;

/**
 * Checks candidates on disk by copying their lines together and scanning those, all in kernels. No match may hold a
 * line end, and the query's range is made of whole lines.
 */
export class LineChecker extends CandidateChecker {
  /** Of the scan, in offsets of the gathered text. */
  private readonly scanned: Progress = { next: 0, found: new MatchBuffer() };
  private scanner: Scanner | undefined = undefined;
  /** Where the next line goes. A scanner remembers what it has read, so it never sees an offset twice. */
  private offset = GATHERED_BYTES;

  constructor(
    private readonly lineQuery: Query,
    progress: Progress,
    private readonly factor: Factor,
    private readonly filter: ScanFilter | undefined,
    private readonly lineKernel: LineKernel,
  ) {
    super(lineQuery, progress, factor.prefix);
  }

  /** The candidates have no tags. */
  override check(candidates: Candidates): void {
    const { keys, from, to, base } = candidates;
    const { lineKernel } = this;
    for (let at = from; at < to; ) {
      if (!this.hasRoom) this.startOver();
      const count = Math.min(to - at, MAX_POSITIONS);
      addBase(keys.subarray(at, at + count), base, lineKernel.positions);
      const { taken, lines } = lineKernel.gather(count, this.progress.next, this.offset);
      if (lines > 0) this.scanLines(lines);
      at += taken;
      if (taken === count || !this.hasRoom) continue;
      const next = Math.min(to, at + LONG_LINE_CANDIDATES);
      super.check({ ...candidates, from: at, to: next });
      at = next;
    }
  }

  private get hasRoom(): boolean {
    return this.offset + 2 * MAX_LINE_REACH < GATHERED_BYTES;
  }

  private startOver(): void {
    const { filter } = this;
    const bytes = this.lineKernel.gathered;
    const corpus = plainCorpus({ bytes, lengths: [bytes.length - 1], ascii: false, straySeparators: false });
    const query = { ...this.lineQuery, corpus, from: 0, to: bytes.length };
    this.scanner = new Scanner(filter, new CandidateChecker(query, this.scanned, filter ? this.factor.prefix : EMPTY));
    this.offset = 1;
  }

  private scanLines(lines: number): void {
    const { scanned, progress } = this;
    const { rows } = this.lineKernel;
    const end = rows[2 * lines - 2];
    scanned.next = this.offset;
    scanned.found.count = 0;
    for (const _ of (this.scanner as Scanner).scan(this.offset, end));
    moveMatches(scanned.found, rows, progress);
    progress.next = end + rows[2 * lines - 1];
    this.offset = end;
  }
}

function addBase(keys: Uint32Array, base: number, positions: Float64Array): void {
  for (let at = 0; at < keys.length; at++) positions[at] = base + keys[at];
}

/** From offsets of the gathered text to corpus positions. */
function moveMatches({ positions, lengths, count }: MatchBuffer, rows: Float64Array, { found, next }: Progress): void {
  for (let at = 0, row = 0; at < count; at++) {
    while (rows[row] <= positions[at]) row += 2;
    const position = positions[at] + rows[row + 1];
    if (position >= next) found.push(position, lengths[at]);
  }
}
