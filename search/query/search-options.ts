import { checkOptions } from "../../construct/options/check-options.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { OptionError } from "../../ds-lib/errors.js";
import { Execution, type ExecutorName } from "../../executors/execute.js";
import type { Report } from "../../executors/query/query.js";
import { parsePattern } from "../../executors/syntax/parse.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { looselySpaced } from "./loose-space.js";
import { parseProsite } from "./prosite.js";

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
  /** With `fixed`: whether each run of white space in the pattern matches any run of it. */
  readonly looseSpace?: boolean;
  /** Whether the pattern is a PROSITE motif, such as `C-x(2,4)-C-{P}-[ST]>`. */
  readonly prosite?: boolean;
  /** Whether to match across case, accents and character width. */
  readonly fold?: boolean;
  /** Whether matches keep within a line: nothing matches a line end, not even `\s` or `[^x]`. */
  readonly lines?: boolean;
  /** Stop after this many matches. */
  readonly limit?: number;
  /** Throw a `TimeoutError` after this long. */
  readonly timeoutMs?: number;
}

/** @internal Parses `pattern` and readies it to run over the whole corpus. */
export function prepare(corpus: CorpusIndex, pattern: string | RegExp, options: SearchOptions): Execution {
  const { report, executor, lines, limit, timeoutMs } = checkOptions(options);
  return new Execution(corpus, readPattern(pattern, options), { report, executor, lines, limit, timeoutMs });
}

/** @internal Parses `pattern` in the notation that the options name. */
export function readPattern(pattern: string | RegExp, options: SearchOptions): Syntax {
  const { fixed, looseSpace, prosite } = options;
  if (fixed && prosite) throw new OptionError("INVALID_OPTION", "a pattern is either fixed or prosite, not both");
  if (looseSpace && !fixed) throw new OptionError("INVALID_OPTION", "looseSpace needs fixed; in a regex, write \\s+");
  if (prosite) return parseProsite(pattern);
  return looseSpace && typeof pattern === "string"
    ? looselySpaced(pattern, options.ignoreCase)
    : parsePattern(pattern, options);
}
