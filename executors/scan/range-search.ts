import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { StartFinder } from "../automata/start-finder.js";
import type { CandidateSource } from "../query/candidate-source.js";
import type { Progress, Query } from "../query/query.js";
import type { RangeFilter } from "../query/range-filter.js";
import type { Readable } from "./chunks.js";

/** A scan that can be told to keep to the text that it needs. */
export interface RangeScanner {
  /** Reports the matches that start in [from, to). None of them depends on text outside `readable`. */
  searchStarts(from: number, to: number, readable: Readable): Generator<void>;
}

/**
 * Scans the ranges that a filter keeps. The text beside a range may be dear to read, so it is read only where the byte
 * at the edge can be part of a match. Between lines it mostly cannot.
 */
export class RangeSearch implements CandidateSource {
  private readonly startFinder: StartFinder;
  private readonly edge = new Uint8Array(1);

  constructor(
    private readonly query: Query,
    private readonly progress: Progress,
    private readonly filter: RangeFilter,
    private readonly scanner: RangeScanner,
  ) {
    this.startFinder = new StartFinder(query.root, new TextWindow(query.corpus), query.deadline);
  }

  *search(from: number, to: number): Generator<void> {
    const { corpus } = this.query;
    const { progress } = this;
    progress.next = Math.max(progress.next, from);
    for (let number = corpus.extentAt(from); number < corpus.extents.length; number++) {
      const extent = corpus.extents[number];
      if (extent.start >= to) break;
      if (extent.end <= progress.next) continue;
      const ranges = this.filter.rangesIn(extent);
      for (let at = 0; at < ranges.length && ranges[at] < to; at += 2) {
        const end = Math.min(ranges[at + 1], to);
        if (end > progress.next) yield* this.searchRange(Math.max(ranges[at], progress.next), end);
      }
    }
    // A match may start before `to`, and reach a range only after it.
    if (to < corpus.length && progress.next < to) yield* this.searchRange(to, to);
  }

  private *searchRange(start: number, end: number): Generator<void> {
    const { progress } = this;
    const openStart = this.canMatchByteAt(start - 1);
    const readable = {
      start: openStart ? -Infinity : start - 1,
      end: this.canMatchByteAt(end - 1) ? Infinity : end,
    };
    progress.next = openStart ? this.startFinder.earliest(start, progress.next) : start;
    yield* this.scanner.searchStarts(progress.next, end, readable);
    progress.next = Math.max(progress.next, end);
  }

  private canMatchByteAt(position: number): boolean {
    this.query.corpus.read(position, position + 1, this.edge, 0);
    return this.startFinder.takes(this.edge[0]);
  }
}
