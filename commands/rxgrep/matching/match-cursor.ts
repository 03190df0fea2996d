import type { MatchStream } from "./finder.js";

/** Takes the matches of a stream one at a time. */
export class MatchCursor {
  /** Where the current match starts, or Infinity after the last. It is -1 until the first `seek`. */
  position = -1;
  /** Just past the current match. */
  end = -1;
  private at = 0;
  private count = 0;

  /** `beforeWaiting` is called whenever the next match may take time to find. */
  constructor(
    private readonly stream: MatchStream,
    private readonly beforeWaiting: () => void,
  ) {}

  /** Moves on to the first match that starts at or after `target`, unless the current one does. */
  seek(target: number): number {
    while (this.position < target) this.next(target);
    return this.position;
  }

  /** Copies the positions of the current match and of those that are at hand after it. Returns their number. */
  copyAhead(target: Float64Array): number {
    const { positions } = this.stream.found;
    const from = this.at - 1;
    const count = Math.min(target.length, this.count - from);
    if (positions instanceof Float64Array) target.set(positions.subarray(from, from + count));
    else for (let at = 0; at < count; at++) target[at] = positions[from + at];
    return count;
  }

  /** Moves on by `count` of the matches that were copied. */
  pass(count: number, floor: number): void {
    this.at += count - 1;
    this.next(floor);
  }

  /** Moves on by one match. Those that start before `floor` may be passed over. */
  next(floor: number): void {
    const { stream } = this;
    if (this.at === this.count) {
      this.beforeWaiting();
      stream.skipTo(floor);
      if (!stream.nextBatch()) {
        this.position = this.end = Infinity;
        return;
      }
      this.at = 0;
      this.count = stream.found.count;
    }
    this.position = stream.found.positions[this.at];
    this.end = this.position + stream.found.lengths[this.at++];
  }
}
