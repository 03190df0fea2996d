import type { Itinerary } from "../../ds-lib/corpus/line-window.js";
import type { MatchStream } from "./haystack.js";
import type { Sink } from "./sink.js";

/** Takes the matches of a stream one at a time. */
export class MatchCursor implements Itinerary {
  /** Where the current match starts, or Infinity after the last. It is -1 until the first `seek`. */
  position = -1;
  /** Just past the current match. */
  end = -1;
  private at = 0;
  private count = 0;

  constructor(
    readonly stream: MatchStream,
    private readonly sink?: Pick<Sink, "pause">,
  ) {}

  /** Moves on to the first match that starts at or after `target`, unless the current one does. */
  seek(target: number): number {
    while (this.position < target) this.next(target);
    return this.position;
  }

  runEnd(gap: number, limit: number): number {
    const { positions } = this.stream.found;
    let last = this.position;
    for (let at = this.at; at < this.count && positions[at] - last <= gap && positions[at] < limit; at++) {
      last = positions[at];
    }
    return last;
  }

  /** Moves on by one match. Those that start before `floor` may be passed over. */
  next(floor: number): void {
    const { stream } = this;
    if (this.at === this.count) {
      this.sink?.pause?.();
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
