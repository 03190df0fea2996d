import { ByteSet } from "../../../ds-lib/byte-set.js";
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import type { Costs, Cursor, TextIndex } from "../../../ds-lib/text-index/text-index.js";
import { randomPlaces } from "./random-places.js";

const LITERALS = 20_000;
const LITERAL_BYTES = 7;
/** About as many bytes as it takes to check a candidate. */
const SHORT_READ_BYTES = 12;
const LONG_READ_BYTES = 1 << 16;
/** Hits that are located or checked together. */
const BATCH = 500;
const TASK_MS = 100;
/** The clock is read once for this many calls. */
const CALLS = 16;
const LETTERS = ByteSet.where((byte) => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a);

/** What the first segment's back end tells the planner, beside what the same operations take. */
export function measureCosts(path: string, preload: boolean): { declared: Costs; measured: Costs } {
  const { index } = corpusInFile(new IndexFile(path), (segment) => preload && segment === 0).segments[0];
  const random = randomPlaces();
  const buffer = new Uint8Array(LONG_READ_BYTES);
  const read = (length: number): Uint8Array => {
    const from = random(index.length - length);
    index.read(from, from + length, buffer, 0);
    return buffer;
  };
  const literals = Array.from({ length: LITERALS }, () => read(LITERAL_BYTES).slice(0, LITERAL_BYTES));
  const anyLiteral = (): Uint8Array => literals[random(LITERALS)];
  const measured = {
    step: unitCost(() => countSteps(index, anyLiteral())),
    locate: unitCost(locator(index, anyLiteral, random)),
    seek: unitCost(seeker(index, random)),
    byte: unitCost(() => read(LONG_READ_BYTES).length),
  };
  return { declared: index.costs, measured };
}

/** Nanoseconds for each unit of work, where a call of `work` returns the units that it did. The first pass warms up. */
function unitCost(work: () => number): number {
  const pass = (): number => {
    const started = performance.now();
    let units = 0;
    while (performance.now() - started < TASK_MS) for (let call = 0; call < CALLS; call++) units += work();
    return ((performance.now() - started) * 1e6) / units;
  };
  pass();
  return pass();
}

/** As the planner does: a few fixed bytes, then two classes. Without cursors, one estimate. */
function countSteps(index: TextIndex, literal: Uint8Array): number {
  const { cursors } = index;
  if (cursors === undefined) return Math.sign(index.estimate(literal));
  let steps = 1;
  cursors.branch(cursors.extend(cursors.root(), literal, 0, 3) as Cursor, LETTERS, (child) => {
    steps++;
    cursors.branch(child, LETTERS, () => steps++);
  });
  return steps;
}

/** Without cursors, the unit is a hit of `estimate`, which is what the planner multiplies by. */
function locator(index: TextIndex, anyLiteral: () => Uint8Array, random: (bound: number) => number): () => number {
  const positions = new Uint32Array(BATCH);
  return () => {
    if (index.cursors === undefined) {
      const literal = anyLiteral();
      index.locate(literal);
      return index.estimate(literal);
    }
    const start = random(index.length - positions.length);
    index.cursors.locateRanks(start, start + positions.length, positions, 0);
    return positions.length;
  };
}

/** As candidates are checked: text in memory a byte at each of many places, and other text in announced reads. */
function seeker(index: TextIndex, random: (bound: number) => number): () => number {
  const text = index.residentText;
  const half = (index.length - SHORT_READ_BYTES) >> 1;
  const places = Uint32Array.from({ length: BATCH }, () => random(half));
  const found = new Uint8Array(BATCH);
  return () => {
    const shift = random(half);
    if (text !== undefined) for (let at = 0; at < BATCH; at++) found[at] = text[places[at] + shift];
    else {
      const starts = places.map((place) => place + shift);
      index.prefetch?.(starts, 0, SHORT_READ_BYTES);
      for (const start of starts) index.read(start, start + SHORT_READ_BYTES, found, 0);
    }
    return BATCH;
  };
}
