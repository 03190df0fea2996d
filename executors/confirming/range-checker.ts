import type { Program } from "../backtracking/program.js";
import { NOWHERE } from "../backtracking/text-reader.js";
import { CompiledBacktracker } from "../compiling/compiled-backtracker.js";
import { generate } from "../compiling/generator.js";
import { CHUNK_BYTES, MARGIN_AFTER, MARGIN_BEFORE } from "../compiling/layout.js";
import { BACKTRACKING_STEPS_PER_BYTE } from "../limits/limits.js";
import type { Progress, Query } from "../query/query.js";
import type { StartChecker } from "./start-checker.js";

/** The interpreter gets through about this many positions in the time that compiling takes. */
const POSITIONS_BEFORE_COMPILING = 20_000;
/** Nanoseconds for the interpreter to try a position, and for copying a byte that has been read. */
const INTERPRETING_COST = 40;
const COPYING_COST = 0.1;
/** After compiled code has run out of steps, the interpreter and its memo take this many chunks. */
const CHUNKS_AT_REST = 8;
/** Positions between pauses. */
const BATCH = 4096;

/** Tries ranges of starts: where they are many and close together with compiled code, and else with the interpreter. */
export class RangeChecker {
  /** Null if the program cannot be compiled. */
  private compiled: CompiledBacktracker | null | undefined = undefined;
  private resting = 0;
  private positionsTried = 0;

  /** With `eager`, for tests, all that can be is compiled. */
  constructor(
    private readonly program: Program,
    private readonly starts: StartChecker,
    private readonly query: Query,
    private readonly progress: Progress,
    private readonly eager = false,
  ) {}

  /** `ranges` are start and end in turn, and ascend. It pauses at least once. */
  *check(ranges: readonly number[]): Generator<void> {
    let pauseAt = this.positionsTried + BATCH;
    for (let at = 0, from = 0; at < ranges.length && !this.starts.satisfied; ) {
      from = Math.max(from, ranges[at], this.progress.next);
      const to = from + CHUNK_BYTES;
      const chunk: number[] = [];
      for (; at < ranges.length && ranges[at] < to; at += 2) {
        if (ranges[at + 1] > from) chunk.push(Math.max(ranges[at], from), Math.min(ranges[at + 1], to));
        if (ranges[at + 1] > to) break;
      }
      from = to;
      if (chunk.length > 0) this.checkChunk(chunk);
      if (this.positionsTried < pauseAt) continue;
      pauseAt = this.positionsTried + BATCH;
      yield;
    }
    yield;
  }

  private checkChunk(ranges: readonly number[]): void {
    const { starts, progress } = this;
    let positions = 0;
    for (let at = 0; at < ranges.length; at += 2) positions += ranges[at + 1] - ranges[at];
    this.positionsTried += positions;
    const span = ranges[ranges.length - 1] - ranges[0] + MARGIN_BEFORE + MARGIN_AFTER;
    const compiled = this.compiledFor(ranges[0], span, positions);
    if (compiled) {
      compiled.load(ranges, span * BACKTRACKING_STEPS_PER_BYTE);
      while (compiled.fuel >= 0 && !starts.satisfied) {
        const undecided = compiled.run(progress.next, starts);
        if (undecided === NOWHERE) return;
        starts.tryAt(undecided);
      }
      this.resting = CHUNKS_AT_REST;
    }
    for (let at = 0; at < ranges.length; at += 2) starts.tryRange(ranges[at], ranges[at + 1]);
  }

  private compiledFor(from: number, span: number, positions: number): CompiledBacktracker | null {
    const { program, starts } = this;
    const { corpus, report } = this.query;
    if (!this.eager) {
      if (this.positionsTried < POSITIONS_BEFORE_COMPILING || this.resting-- > 0) return null;
      const { costs } = corpus.extents[corpus.extentAt(from)].segment.index;
      if (positions * (INTERPRETING_COST + costs.byte) < span * (COPYING_COST + costs.byte)) return null;
    }
    if (this.compiled === undefined) {
      const generated = generate(program, corpus, report === "leftmost");
      this.compiled = generated
        ? new CompiledBacktracker(generated, program, starts.backtracker.reader, starts.starters)
        : null;
    }
    return this.compiled;
  }
}
