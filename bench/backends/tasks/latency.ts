import { readFileSync } from "node:fs";
import { LimitError, TimeoutError } from "../../../ds-lib/errors.js";
import { Corpus } from "../../../search/corpus.js";
import type { SearchOptions } from "../../../search/query/search-options.js";
import { countWithV8, oneByteString } from "../../compare/v8-peer.js";
import { medianTime } from "../../measure/timing.js";

export interface QueryFigures {
  readonly milliseconds: number;
  /** Absent if the query met a limit. Its time is then the time limit. */
  readonly matches?: number;
}

export const TIME_LIMIT_MS = 1000;
/** A run this long has compiled what it needs on the way, and is not repeated. */
const LONG_RUN_MS = 100;
const BUDGET_MS = 30;

/** The first round over all patterns only lets the JIT settle, as it has in a process that serves queries. */
function measureAll(patterns: readonly string[], countMatches: (pattern: string) => number): QueryFigures[] {
  const measure = (pattern: string): QueryFigures => {
    try {
      const started = performance.now();
      const matches = countMatches(pattern);
      const first = performance.now() - started;
      return {
        matches,
        milliseconds: first > LONG_RUN_MS ? first : medianTime(() => countMatches(pattern), BUDGET_MS),
      };
    } catch (error) {
      if (error instanceof TimeoutError || error instanceof LimitError) return { milliseconds: TIME_LIMIT_MS };
      throw error;
    }
  };
  return patterns
    .map(measure)
    .map((first, query) => (first.milliseconds > LONG_RUN_MS ? first : measure(patterns[query])));
}

export function measureV8(path: string, patterns: readonly string[]): QueryFigures[] {
  const text = oneByteString(readFileSync(path));
  return measureAll(patterns, (pattern) => countWithV8(text, pattern));
}

/** Searches a preloaded index: every match is located, and each run parses and plans afresh. */
export async function measureQueries(
  index: string,
  patterns: readonly string[],
  executor: SearchOptions["executor"],
): Promise<QueryFigures[]> {
  const corpus = await Corpus.open(index, { preload: true });
  return measureAll(patterns, (pattern) => corpus.search(pattern, { executor, timeoutMs: TIME_LIMIT_MS }).length);
}
