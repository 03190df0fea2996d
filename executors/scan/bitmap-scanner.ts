import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { MAX_FOUND } from "../kernel/layout.js";
import type { Workspace } from "../kernel/workspace.js";
import type { Progress, Query } from "../query/query.js";
import type { BitmapPlan } from "./bitmap-plan.js";
import {
  BITMAP_BYTES,
  BITMAPS,
  type Chunk,
  Chunker,
  EVERYTHING,
  MARGIN,
  PROGRAM,
  type Readable,
  TABLES,
  TAIL_BYTES,
} from "./chunks.js";
import { applyMark, type Mark, markOf } from "./marks.js";
import type { RangeScanner } from "./range-search.js";

/** Passes work on this many bits at once. */
const VECTOR_BITS = 128;

/** Runs a BitmapProgram over the text, a chunk at a time. Bit 0 is the byte before the chunk, which assertions see. */
export class BitmapScanner implements RangeScanner {
  /** By pass. */
  private readonly marks: readonly (Mark | undefined)[];
  private readonly chunker: Chunker;
  private fallback: RangeScanner | undefined = undefined;

  /** The fallback gets the text that the program is not for, and the matches that no chunk holds. */
  constructor(
    private readonly query: Query,
    private readonly progress: Progress,
    private readonly plan: BitmapPlan,
    private readonly newFallback: () => RangeScanner,
  ) {
    this.chunker = new Chunker(query, progress);
    this.marks = plan.program.passes.map(({ set }) => set && markOf(set, plan.alphabet));
  }

  searchStarts(from: number, to: number, readable = EVERYTHING): Generator<void> {
    return this.chunker.each(from, to, readable, (chunk) => {
      const { start, end } = chunk;
      this.progress.next = start;
      this.scanChunk(chunk, readable);
      const { next, found } = this.progress;
      // The next chunk begins with the match that left this one, unless that would get too little further.
      if (next >= end || found.count >= this.query.wanted || 2 * (next - start) > end - start) return next;
      this.fallback ??= this.newFallback();
      for (const _ of this.fallback.searchStarts(next, end, readable));
      return end;
    });
  }

  /** Moves `progress.next` to the first start that it cannot decide. */
  private scanChunk({ stretch: { workspace, origin }, start, end }: Chunk, readable: Readable): void {
    const { query, progress } = this;
    const { scan } = workspace;
    const base = start - 1;
    const seen = Math.min(end + MARGIN, readable.end) - base;
    const lastHigh = query.corpus.straySeparators ? SEPARATOR : SEPARATOR - 1;
    if (this.plan.asciiOnly && scan.hasHighByte(base - origin, seen, lastHigh) !== 0) return;
    // No match gets past the end of what is readable, so any bytes may stand in for those after it.
    const span = (readable.end <= end + MARGIN ? seen + VECTOR_BITS - 1 : seen) & -VECTOR_BITS;
    this.makeBitmaps(workspace, base - origin, span);
    workspace.words.set(this.plan.layout.steps, PROGRAM >> 2);
    for (let full = true; full && progress.found.count < query.wanted; ) {
      const room = Math.min(MAX_FOUND, query.wanted - progress.found.count);
      progress.next =
        base + scan.walk(PROGRAM, progress.next - base, end - base, span, base, room, query.report === "starts");
      progress.found.append(workspace.positions, workspace.lengths, scan.walkedCount());
      full = scan.walkedCount() === room;
    }
  }

  private makeBitmaps(workspace: Workspace, text: number, span: number): void {
    const { scan } = workspace;
    const { passes } = this.plan.program;
    const { addresses, slots } = this.plan.layout;
    scan.fillEach(BITMAPS + (span >> 3), BITMAP_BYTES, slots, TAIL_BYTES);
    for (let number = 0; number < passes.length; number++) {
      const { kind, first, second, shift } = passes[number];
      const target = addresses[number + 1];
      if (kind === "mark") applyMark(workspace, this.marks[number] as Mark, text, span, target, TABLES);
      else if (kind === "and") scan.andShifted(target, addresses[first], addresses[second], shift, span);
      else if (kind === "repeat") scan.repeatBack(target, addresses[first], addresses[second], shift, span);
      else scan.unite(target, addresses[first], addresses[second], kind === "not" ? -1 : 0, span);
    }
  }
}
