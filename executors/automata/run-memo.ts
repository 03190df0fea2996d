import { hashOf } from "./lazy-dfa.js";

/** A run this short is cheaper to repeat than to remember. Most lines are shorter. */
const UNRECORDED_BYTES = 192;
const MIN_STRIDE = 16;
const MAX_STRIDE = 65_536;
const MAX_ENTRIES = 1 << 14;

interface Visit {
  readonly position: number;
  readonly content: readonly number[];
  /** Where the run's matches ended, ascending. Filled in when the run is over. */
  readonly ends: number[];
}

/**
 * Keeps many runs over one long stretch from taking quadratic time. A run that reaches a place in the state in which
 * an earlier one did will fare the same from there (Reps, "Maximal-munch tokenization in linear time", 1998). Places
 * are remembered only at checkpoints, which thin out as in a Fenwick tree: a run has few, and runs soon share them.
 */
export class RunMemo {
  private readonly visits = new Map<number, Visit>();
  private furthest = -1;

  /** Whether a run from `start` may meet one that is on record. */
  reaches(start: number): boolean {
    return start < this.furthest;
  }

  firstCheckpoint(start: number): number {
    if (!this.reaches(start)) return start + UNRECORDED_BYTES;
    return start + MIN_STRIDE - (start & (MIN_STRIDE - 1));
  }

  nextCheckpoint(checkpoint: number): number {
    const low = checkpoint & (MAX_STRIDE - 1);
    if (low % MIN_STRIDE !== 0) return checkpoint + MIN_STRIDE - (low % MIN_STRIDE);
    return checkpoint + (low === 0 ? MAX_STRIDE : low & -low);
  }

  /**
   * The match ends of the earlier run that was at `position` in this state. If there was none, records the run from
   * `start`, which will write its own to `ends`. Runs must come in ascending order of start.
   */
  visit(position: number, content: readonly number[], start: number, ends: number[]): readonly number[] | undefined {
    const key = (hashOf(content, content.length) + position) & 0x3fffffff;
    const known = this.visits.get(key);
    if (known?.position === position && known.content.length === content.length) {
      if (known.content.every((state, at) => state === content[at])) return known.ends;
    }
    if (this.visits.size >= MAX_ENTRIES) this.forgetBefore(start);
    this.visits.set(key, { position, content, ends });
    this.furthest = Math.max(this.furthest, position);
    return undefined;
  }

  private forgetBefore(start: number): void {
    for (const [key, { position }] of this.visits) if (position <= start) this.visits.delete(key);
    if (this.visits.size > MAX_ENTRIES / 2) this.visits.clear();
  }
}
