import type { CorpusIndex } from "../ds-lib/corpus/corpus-index.js";
import { Execution, type ExecutorName } from "../executors/execute.js";
import type { Report } from "../executors/query.js";
import { parsePattern } from "../executors/syntax/parse.js";

export interface SearchOptions {
  /** Default: `leftmost`, what `matchAll` gives. */
  readonly report?: Report;
  /** Default: `pull-star`. The results are the same with each. */
  readonly executor?: ExecutorName;
  readonly ignoreCase?: boolean;
  /** Whether `.` matches a line end. */
  readonly dotAll?: boolean;
  /** Whether the pattern is plain text. */
  readonly fixed?: boolean;
  /** Whether matches keep within a line: nothing matches a line end, not even `\s` or `[^x]`. */
  readonly lines?: boolean;
  /** Stop after this many matches. */
  readonly limit?: number;
  /** Throw a `TimeoutError` after this long. */
  readonly timeoutMs?: number;
}

/** @internal Parses `pattern` and readies it to run over the whole corpus. */
export function prepare(corpus: CorpusIndex, pattern: string | RegExp, options: SearchOptions): Execution {
  const { report, executor, lines, limit, timeoutMs } = options;
  return new Execution(corpus, parsePattern(pattern, options), { report, executor, lines, limit, timeoutMs });
}
