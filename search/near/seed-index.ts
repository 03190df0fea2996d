import type { CorpusIndex, Extent } from "../../ds-lib/corpus/corpus-index.js";
import type { Segment } from "../../ds-lib/corpus/segment.js";
import { type ExecuteOptions, Execution } from "../../executors/execute.js";
import { charSetOf } from "../../executors/syntax/char-set.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { extentsBySegment } from "../corpus-cursor/patches.js";
import { countPassing } from "../count-passing.js";
import type { Letter } from "./needle.js";

/** Nanoseconds to plan a search; and cursor steps in looking a literal up. */
const PLANNING_COST = 30_000;
const STEPS_PER_LITERAL = 8;

/**
 * Counts and locates seeds: pieces of a needle, matched exactly. A plain one goes straight to the segments, which
 * takes a tenth of the time of planning a search for it. So an occurrence that runs over a cut may be left out.
 */
export class SeedIndex {
  /** The positions at which an extent ends inside a document. */
  readonly cuts: readonly number[];
  private readonly segments: readonly [Segment, Extent[]][];
  /** Nanoseconds spent on counting so far, roughly. */
  spent = 0;

  /** Seeds that lie wholly in positions [from, to) are found, and maybe others. */
  constructor(
    private readonly corpus: CorpusIndex,
    private readonly options: ExecuteOptions & { from: number; to: number },
  ) {
    const { documents, extents } = corpus;
    const isWanted = ({ start, end }: Extent): boolean => start < options.to && end > options.from;
    this.segments = [...extentsBySegment(corpus)].filter(([, own]) => own.some(isWanted));
    this.cuts = extents
      .filter((extent) => isWanted(extent) && documents.end(documents.at(extent.end - 1)) !== extent.end - 1)
      .map(({ end }) => end);
  }

  /** About how many positions `locate` would visit. */
  count(seed: readonly Letter[]): number {
    if (seed.some(({ codes }) => codes.length === 0)) return 0;
    const literal = literalOf(seed);
    if (literal === undefined) {
      this.spent += PLANNING_COST;
      const execution = this.execute(seed);
      const count = execution.count();
      execution.release();
      return count;
    }
    let count = 0;
    for (const [{ index }] of this.segments) {
      this.spent += STEPS_PER_LITERAL * index.costs.step;
      count += index.estimate(literal);
    }
    return count;
  }

  /** In any order. */
  locate(seed: readonly Letter[], visit: (position: number) => void): void {
    const literal = literalOf(seed);
    if (literal === undefined) {
      const execution = this.execute(seed);
      while (execution.nextBatch()) {
        for (let at = 0; at < execution.found.count; at++) visit(execution.found.positions[at]);
      }
      execution.release();
      return;
    }
    for (const [{ index }, extents] of this.segments) {
      for (const local of index.locate(literal)) {
        const extent =
          extents[Math.max(0, countPassing(extents.length, (at) => extents[at].segmentStart <= local) - 1)];
        const position = extent.start + local - extent.segmentStart;
        if (position >= extent.start && position < extent.end) visit(position);
      }
    }
  }

  private execute(seed: readonly Letter[]): Execution {
    const items = seed.map(
      ({ codes }): Syntax => ({ kind: "chars", set: charSetOf(codes.flatMap((code) => [code, code])) }),
    );
    return new Execution(this.corpus, { kind: "concat", items }, { ...this.options, report: "starts" });
  }
}

function literalOf(seed: readonly Letter[]): Uint8Array | undefined {
  let length = 0;
  for (const { bytes } of seed) {
    if (bytes === undefined) return undefined;
    length += bytes.length;
  }
  const literal = new Uint8Array(length);
  let at = 0;
  for (const letter of seed) {
    const bytes = letter.bytes as Uint8Array;
    for (let next = 0; next < bytes.length; next++) literal[at++] = bytes[next];
  }
  return literal;
}
