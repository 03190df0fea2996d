import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { ByteStatistics } from "../../ds-lib/corpus/corpus-index.js";
import type { Factor } from "../factors/factors.js";
import { overlaySets } from "../factors/paths.js";
import { dampen, type Token } from "../factors/token.js";
import { MARK_COSTS, shapeOf } from "./marks.js";

/** Holds at position p if the `count` bytes from `p + offset` on are all in set number `set`. */
interface Test {
  readonly set: number;
  readonly offset: number;
  readonly count: number;
}

/** The part of a factor that is worth testing at every position. A position passes if it passes all tests of a row. */
export interface ScanFilter {
  readonly sets: readonly ByteSet[];
  /** Each has at least one test, the most selective first. */
  readonly rows: readonly (readonly Test[])[];
  /** Whether it tests every step of every token, and so passes nothing in excess. */
  readonly complete: boolean;
  /** If whatever passes is a match: its length. */
  readonly matchLength: number | undefined;
  /** Guesses per byte of text: positions that pass, and nanoseconds of filtering. */
  readonly share: number;
  readonly cost: number;
}

/** More tokens than this share rows, as literals share buckets in Hyperscan's Teddy. */
const MAX_ROWS = 12;
/** The scanner has room for a bitmap of each. */
const MAX_SETS = 48;

/** Nanoseconds per byte of text. */
const TEST_COST = 0.02;
/** A row's first test is taken whatever it costs, unless it passes more than this share: the DFA skips as fast then. */
const MOST_PASSING = 0.5;

/**
 * Adds tests, rarest first, for as long as they cost less than verifying the candidates that they remove.
 * Undefined if some token has nothing worth testing.
 */
export function designFilter(factor: Factor, statistics: ByteStatistics, verifyCost: number): ScanFilter | undefined {
  const { frequencies, alphabet } = statistics;
  const tokens = factor.tokens.length > MAX_ROWS ? intoRows(factor.tokens) : factor.tokens;
  const exact =
    factor.exact && tokens.every(({ matchLength }) => matchLength > 0 && matchLength === tokens[0].matchLength);
  let complete = tokens === factor.tokens;
  const sets: ByteSet[] = [];
  const rows: Test[][] = [];
  const costOf = ({ set, count }: Run): number =>
    TEST_COST * (1 + Math.log2(count)) + (sets.includes(set) ? 0 : MARK_COSTS[shapeOf(set, alphabet)]);
  let cost = 0;
  let share = 0;
  for (const token of tokens) {
    const steps = runsOf(token, frequencies).sort((a, b) => a.share - b.share);
    const row: Test[] = [];
    let passing = 1;
    for (const step of steps) {
      const left = passing * (row.length === 0 ? step.share : dampen(step.share));
      // The last tests of an exact filter save verifying the true matches too.
      const saved = exact && complete ? passing / (steps.length - row.length) : 0;
      const affordable = sets.length < MAX_SETS || sets.includes(step.set);
      if (!affordable || Math.max(passing - left, saved) * verifyCost < costOf(step)) {
        if (row.length > 0 || !affordable || step.share > MOST_PASSING) {
          complete = false;
          continue;
        }
      }
      cost += costOf(step);
      if (!sets.includes(step.set)) sets.push(step.set);
      row.push({ set: sets.indexOf(step.set), offset: step.offset, count: step.count });
      passing = left;
    }
    if (row.length === 0) return undefined;
    rows.push(row);
    share += passing;
  }
  const matchLength = exact && complete && rows.length > 0 ? tokens[0].matchLength : undefined;
  return { sets, rows, complete, matchLength, share, cost };
}

/** A stretch of a token that repeats one set, with the share of positions at which it is guessed to occur. */
interface Run {
  readonly set: ByteSet;
  readonly offset: number;
  readonly count: number;
  readonly share: number;
}

function runsOf({ sets, before }: Token, frequencies: Float64Array): Run[] {
  const runs: Run[] = [];
  for (let from = 0, to = 1; from < sets.length; from = to++) {
    while (sets[to] === sets[from]) to++;
    const share = sets[from].shareIn(frequencies);
    runs.push({
      set: sets[from],
      offset: from - before,
      count: to - from,
      share: share * dampen(share) ** (to - from - 1),
    });
  }
  return runs;
}

/** Overlays tokens that begin alike, without what precedes their position. */
function intoRows(tokens: readonly Token[]): Token[] {
  const sorted = tokens.map(({ sets, before }) => sets.slice(before));
  sorted.sort((a, b) => (a[0]?.members[0] ?? 0) - (b[0]?.members[0] ?? 0));
  const perRow = Math.ceil(sorted.length / MAX_ROWS);
  const rows: Token[] = [];
  for (let at = 0; at < sorted.length; at += perRow) {
    rows.push({
      sets: overlaySets(sorted.slice(at, at + perRow)).slice(0, MAX_SETS / MAX_ROWS),
      before: 0,
      matchLength: -1,
    });
  }
  return rows;
}
