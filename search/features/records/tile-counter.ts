import type { Execution } from "../../../executors/execute.js";
import type { RecordLayout } from "./layout.js";
import { add } from "./selection.js";

/** Counts one search's matches in lines or documents, which leave no text between them, and which no match leaves. */
export class TileCounter {
  /** Of the records that have any. */
  readonly starts: number[] = [];
  readonly counts: number[] = [];
  /** The position of the last match so far, and Infinity once there are no more. */
  reached = -1;
  private end = -1;

  constructor(
    private readonly layout: RecordLayout,
    private readonly execution: Execution,
  ) {}

  /** Takes in one batch. */
  advance(): void {
    const { execution, starts, counts } = this;
    if (!execution.nextBatch()) {
      this.reached = Infinity;
      execution.release();
      return;
    }
    const { positions, count } = execution.found;
    let { end } = this;
    for (let at = 0; at < count; ) {
      if (positions[at] > end) {
        const span = this.layout.around(positions[at]);
        if (span === undefined || positions[at] > span.end) {
          at++;
          continue;
        }
        end = span.end;
        add(starts, span.start);
        counts.push(0);
      }
      const first = at;
      while (at < count && positions[at] <= end) at++;
      counts[counts.length - 1] += at - first;
    }
    this.end = end;
    this.reached = positions[count - 1];
  }
}
