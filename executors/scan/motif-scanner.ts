import type { Workspace } from "../kernel/workspace.js";
import type { Progress, Query } from "../query/query.js";
import {
  ALL_ONES,
  BITMAP_BYTES,
  BITMAPS,
  type Chunk,
  Chunker,
  EVERYTHING,
  PASSED,
  ROW,
  RUN,
  runsOf,
  TABLES,
} from "./chunks.js";
import { applyMark, type Mark, markOf } from "./marks.js";
import type { Element, Motif } from "./motif.js";
import type { RangeScanner } from "./range-search.js";

interface Stage extends Element {
  /** The number of its set. */
  readonly mark: number;
  /** If its length varies: the bitmap of the places from which the elements after it can match. */
  readonly rest: number;
}

/**
 * Matches a motif without an automaton. Going from its last element to its first, it works out from which positions
 * the rest can match. A match then takes, at each gap, the length that V8 would have arrived at by backtracking.
 */
export class MotifScanner implements RangeScanner {
  private readonly marks: readonly Mark[];
  private readonly stages: readonly Stage[];
  private readonly leftmost: boolean;
  private readonly chunker: Chunker;
  private fallback: RangeScanner | undefined = undefined;

  /** The fallback gets each chunk in which an open element's set has a run longer than the motif allows for. */
  constructor(
    query: Query,
    private readonly progress: Progress,
    private readonly motif: Motif,
    private readonly newFallback: () => RangeScanner,
  ) {
    this.chunker = new Chunker(query.corpus, progress);
    const { elements, sets } = motif;
    this.leftmost = query.report === "leftmost";
    this.marks = sets.map((set) => markOf(set, query.corpus.statistics.alphabet));
    let bitmaps = sets.length;
    this.stages = elements.map(({ set, min, max, greedy, open }) => ({
      set,
      min,
      max,
      open,
      // Two matches from one start can be spliced where they cross, so the one that is lazy throughout is the shortest.
      greedy: greedy && this.leftmost,
      mark: sets.indexOf(set),
      rest: max > min ? BITMAPS + bitmaps++ * BITMAP_BYTES : 0,
    }));
  }

  searchStarts(from: number, to: number, readable = EVERYTHING): Generator<void> {
    return this.chunker.each(from, to, readable, (chunk) => {
      const outcome = this.markStarts(chunk);
      if (outcome === "some") this.report(chunk);
      if (outcome !== "unknown") return;
      this.fallback ??= this.newFallback();
      for (const _ of this.fallback.searchStarts(chunk.start, chunk.end, readable));
    });
  }

  /** Marks in PASSED where matches start. */
  private markStarts({ stretch: { workspace, origin }, start, end }: Chunk): "some" | "none" | "unknown" {
    const { scan, bytes } = workspace;
    const span = end - start + this.motif.maxLength + 1;
    const marked: boolean[] = [];
    bytes.copyWithin(PASSED, ALL_ONES, ALL_ONES + BITMAP_BYTES);
    // What earlier scans left past the span would pass for the rest of a run.
    const clearTail = (bitmap: number): unknown => bytes.fill(0, bitmap + ((span + 7) >> 3), bitmap + BITMAP_BYTES);
    clearTail(RUN);
    for (const stage of this.stages.toReversed()) {
      const { mark, min, max, open, rest } = stage;
      const members = BITMAPS + mark * BITMAP_BYTES;
      if (!marked[mark]) {
        applyMark(workspace, this.marks[mark], start - origin, span, members, TABLES);
        clearTail(members);
        marked[mark] = true;
      }
      if (max > min) {
        bytes.copyWithin(rest, PASSED, PASSED + BITMAP_BYTES);
        if (spreadBack(workspace, members, max - min, span) && open) return "unknown";
      }
      if (min > 0 && scan.andShifted(PASSED, runsOf(workspace, members, min, span), PASSED, min, span) === 0) {
        // An open element that is yet to come may reach beyond the span.
        if (!this.stages.slice(0, this.stages.indexOf(stage)).some((earlier) => earlier.open)) return "none";
      }
    }
    return "some";
  }

  private report({ stretch: { workspace, origin }, start, end }: Chunk): void {
    const { progress } = this;
    const { words } = workspace;
    const count = end - start;
    for (let bit = 0; bit < count; ) {
      const word = words[(PASSED >> 2) + (bit >> 5)] >>> (bit & 31);
      if (word === 0) bit = (bit | 31) + 1;
      else if ((word & 1) === 0) bit += 31 - Math.clz32(word & -word);
      else {
        const length = this.endOfMatch(workspace, (start - origin) | 0, bit) - bit;
        progress.found.push(start + bit, length);
        bit += this.leftmost ? length : 1;
        progress.next = start + bit;
      }
    }
  }

  /** `text` is the chunk's address. The match's start and end count from there. */
  private endOfMatch({ bytes }: Workspace, text: number, start: number): number {
    let at = start;
    for (const { set, min, max, greedy, rest } of this.stages) {
      const furthest = at + max;
      at += min;
      if (max === min) continue;
      const { table } = set;
      if (greedy) while (at < furthest && table[bytes[text + at]] === 1) at++;
      while (((bytes[rest + (at >> 3)] >> (at & 7)) & 1) === 0) at += greedy ? -1 : 1;
    }
    return at;
  }
}

/**
 * Adds to PASSED each place from which a run of at most `spread` members leads to one in it, doubling the reach each
 * round. False if it has seen that no run is longer than that.
 */
function spreadBack(workspace: Workspace, members: number, spread: number, span: number): boolean {
  const { scan } = workspace;
  let runs = members;
  for (let covered = 1; covered <= spread; covered *= 2, runs = RUN) {
    const more = Math.min(covered, spread + 1 - covered);
    scan.andShifted(ROW, more === covered ? runs : runsOf(workspace, members, more, span), PASSED, more, span);
    scan.orInto(PASSED, ROW, span);
    if (more === covered && scan.andShifted(RUN, runs, runs, covered, span) === 0) return false;
  }
  return true;
}
