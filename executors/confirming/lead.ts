import type { ByteSet } from "../../ds-lib/byte-set.js";
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { LineOptions } from "../backtracking/program.js";
import { concat, EMPTY, type Node, repeat, union, usedBytes } from "../lowering/byte-tree.js";
import { lower } from "../lowering/lower.js";
import { MatchBuffer } from "../query/match-buffer.js";
import type { Executor, Progress, Query } from "../query/query.js";
import type { Syntax } from "../syntax/syntax-tree.js";
import type { Relaxation } from "./relaxation.js";

/** Bytes between looks at the clock. */
const BYTES_PER_CHECK = 1 << 20;

/** Where matches are no longer than this, finding each one's start is cheap, and leaves nothing else to try. */
const SHORT_MATCH = 64;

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
  /** Where the last range ended. */
  private covered: number;

  /** With `headOnly`, it stops at the relaxation's first open-ended repeat. */
  constructor(
    private readonly relaxation: Relaxation,
    private readonly options: LineOptions,
    private readonly original: Query,
    headOnly = false,
  ) {
    const { lines = false, lineEnds } = options;
    const { corpus, from, to, deadline } = original;
    const { statistics, straySeparators } = corpus;
    const lowered = (syntax: Syntax): Node =>
      lower(syntax, statistics.alphabet, lines, { lineEnds, straySeparators, deadline });
    const reachOf = (node: Node): Reach => ({ least: node.minLength, most: node.maxLength, bytes: usedBytes(node) });
    this.window = new TextWindow(corpus);
    this.behind = reachOf(lowered(relaxation.behind));
    this.skipped = reachOf(relaxation.skipped === undefined ? EMPTY : lowered(relaxation.skipped));
    if (relaxation.skipped !== undefined) this.behind = { ...this.behind, least: 0 };
    const root = headOnly ? headOf(lowered(relaxation.syntax)) : lowered(relaxation.syntax);
    this.covered = from;
    this.query = {
      ...original,
      root,
      report: root.maxLength <= SHORT_MATCH ? "starts" : "leftmost",
      wanted: Infinity,
      from: this.stretch(from, -1, this.behind, 0),
      to: this.stretch(to, 1, this.skipped, corpus.length),
    };
  }

  /** One that finds more places, but with less work for each. Undefined if that would be the same, or of no use. */
  shortened(): Lead | undefined {
    const { root } = this.query;
    if (root.maxLength < Infinity || headOf(root).minLength === 0) return undefined;
    return new Lead(this.relaxation, this.options, this.original, true);
  }

  /** Batches of ranges, as start and end in turn, that hold every start from `progress.next` on. They ascend. */
  *ranges(executor: Executor, progress: Progress): Generator<Float64Array> {
    const inner: Progress = { next: this.query.from, found: new MatchBuffer() };
    const batches = executor.run(this.query, inner);
    let ranges = new Float64Array(0);
    for (let done = false; !done; inner.found.count = 0) {
      inner.next = Math.max(inner.next, progress.next - this.behind.most);
      done = batches.next().done === true;
      if (ranges.length < 2 * inner.found.count) ranges = new Float64Array(3 * inner.found.count);
      yield ranges.subarray(0, this.rangesOf(inner.found, ranges));
    }
  }

  private rangesOf({ positions, lengths, count }: MatchBuffer, ranges: Float64Array): number {
    const { behind, skipped } = this;
    const { to } = this.original;
    const eachStart = this.query.report === "starts";
    const varies = behind.least < behind.most;
    let { covered } = this;
    let length = 0;
    for (let at = 0; at < count; at++) {
      const first = positions[at];
      const last = eachStart ? first : first + lengths[at] - 1;
      // Without a bound, the last range's stretch is also this one's.
      if (behind.most === Infinity && last < covered - 1) continue;
      const start = Math.max(
        covered,
        (skipped.most > 0 ? this.stretch(first, -1, skipped, covered) : first) + behind.least,
      );
      const end = Math.min(to, (varies ? this.stretch(last, 1, behind, to) : last + behind.most) + 1);
      if (start >= end) continue;
      ranges[length++] = start;
      ranges[length++] = end;
      covered = end;
    }
    this.covered = covered;
    return length;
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

/** What every match of `node` begins with, up to its first open-ended repeat. */
function headOf(node: Node): Node {
  if (node.maxLength < Infinity) return node;
  if (node.kind === "union") return union(node.options.map(headOf));
  if (node.kind === "repeat") {
    if (node.body.maxLength < Infinity) return repeat(node.body, node.min, node.min, true);
    return node.min > 0 ? headOf(node.body) : EMPTY;
  }
  const items = node.kind === "concat" ? node.items : [];
  const open = items.findIndex(({ maxLength }) => maxLength === Infinity);
  return concat([...items.slice(0, open), headOf(items[open])]);
}
