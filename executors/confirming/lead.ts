import type { ByteSet } from "../../ds-lib/byte-set.js";
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { LineOptions } from "../backtracking/program.js";
import { EMPTY, type Node, usedBytes } from "../lowering/byte-tree.js";
import { lower } from "../lowering/lower.js";
import { MatchBuffer } from "../query/match-buffer.js";
import type { Executor, Progress, Query } from "../query/query.js";
import type { Syntax } from "../syntax/syntax-tree.js";
import type { Relaxation } from "./relaxation.js";

/** Bytes between looks at the clock. */
const BYTES_PER_CHECK = 1 << 20;

/** How far a match of some node can stretch. */
interface Reach {
  readonly least: number;
  readonly most: number;
  readonly bytes: ByteSet;
}

/**
 * A relaxation as a query of its own. Its leftmost matches cover every place at which it has a match, so they lead
 * to every place at which the original has one.
 */
export class Lead {
  readonly query: Query;
  private readonly behind: Reach;
  private readonly skipped: Reach;
  private readonly window: TextWindow;

  constructor(
    relaxation: Relaxation,
    { lines = false, lineEnds }: LineOptions,
    private readonly original: Query,
  ) {
    const { corpus, from, to, deadline } = original;
    const { statistics, straySeparators } = corpus;
    const lowered = (syntax: Syntax): Node =>
      lower(syntax, statistics.alphabet, lines, { lineEnds, straySeparators, deadline });
    const reachOf = (node: Node): Reach => ({ least: node.minLength, most: node.maxLength, bytes: usedBytes(node) });
    this.window = new TextWindow(corpus);
    this.behind = reachOf(lowered(relaxation.behind));
    this.skipped = reachOf(relaxation.skipped === undefined ? EMPTY : lowered(relaxation.skipped));
    if (relaxation.skipped !== undefined) this.behind = { ...this.behind, least: 0 };
    this.query = {
      ...original,
      root: lowered(relaxation.syntax),
      report: "leftmost",
      wanted: Infinity,
      from: this.stretch(from, -1, this.behind, 0),
      to: this.stretch(to, 1, this.skipped, corpus.length),
    };
  }

  /** Batches of ranges, as start and end in turn, that hold every start from `progress.next` on. They ascend. */
  *ranges(executor: Executor, progress: Progress): Generator<number[]> {
    const { behind, skipped, original } = this;
    const inner: Progress = { next: this.query.from, found: new MatchBuffer() };
    const batches = executor.run(this.query, inner);
    let covered = original.from;
    for (let done = false; !done; inner.found.count = 0) {
      inner.next = Math.max(inner.next, progress.next - behind.most);
      done = batches.next().done === true;
      const { positions, lengths, count } = inner.found;
      const ranges: number[] = [];
      for (let at = 0; at < count; at++) {
        const start = Math.max(covered, this.stretch(positions[at], -1, skipped, covered) + behind.least);
        const last = positions[at] + lengths[at] - 1;
        // Without a bound, the last range's stretch is also this one's.
        if (behind.most === Infinity && last < covered - 1) continue;
        const end = Math.min(original.to, this.stretch(last, 1, behind, original.to) + 1);
        if (start >= end) continue;
        ranges.push(start, end);
        covered = end;
      }
      yield ranges;
    }
  }

  /** As far from `from` in this direction as `reach` can go, but not beyond `limit`. */
  private stretch(from: number, direction: 1 | -1, { most, bytes }: Reach, limit: number): number {
    if (most === 0) return from;
    const { table } = bytes;
    const room = Math.min(most, (limit - from) * direction);
    let length = 0;
    for (
      let at = direction < 0 ? from - 1 : from;
      length < room && table[this.window.byteAt(at)] === 1;
      at += direction
    ) {
      if (++length % BYTES_PER_CHECK === 0) this.original.deadline.check();
    }
    return from + direction * length;
  }
}
