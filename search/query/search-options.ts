import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Execution, ExecutorName } from "../../executors/execute.js";
import type { Report } from "../../executors/query/query.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import type { CorpusSource } from "../corpus/corpus-source.js";
import { MatchList } from "../corpus/match-list.js";
import type { Matches } from "../corpus/matches.js";
import { searchRequest } from "./request.js";
import { Search } from "./search.js";
import { warnOfNearOptions } from "./warning.js";

/** One pattern, or a list of which any may match, the earlier preferred. */
export type Pattern = string | RegExp | readonly (string | RegExp)[];

export interface SearchOptions {
  /** Default: `leftmost`, what `matchAll` gives. */
  readonly report?: Report;
  /** Default: `pull-star`. The results are the same with each. */
  readonly executor?: ExecutorName;
  readonly ignoreCase?: boolean;
  /** Whether `.` matches a line end. */
  readonly dotAll?: boolean;
  /** Whether `\w`, `\d`, `\s` and `\b` know all scripts, and classes are written as for ripgrep. */
  readonly unicode?: boolean;
  /** Whether the pattern is in PCRE2's dialect. */
  readonly pcre?: boolean;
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
  /** Only matches that are whole words, or whole lines. */
  readonly whole?: "word" | "line";
  /** Stop after this many matches. */
  readonly limit?: number;
  /** Throw a `TimeoutError` after this long. */
  readonly timeoutMs?: number;
  /** Once it is aborted, the query throws its reason. */
  readonly signal?: AbortSignal;
}

/** @internal The search that a library call asks for. */
export function searchFor(pattern: Pattern, options: SearchOptions): Search {
  const request = searchRequest(Array.isArray(pattern) ? pattern.slice() : [pattern], options);
  warnOfNearOptions(options);
  return new Search(request, options.signal ?? undefined);
}

/** @internal Parses `pattern` and readies it to run over the whole corpus. */
export function prepare(corpus: CorpusIndex, pattern: Pattern, options: SearchOptions): Execution {
  return searchFor(pattern, options).execute(corpus);
}

/** @internal All matches of `pattern`, with the means to work out their groups and entries. */
export function listMatches(source: CorpusSource, pattern: Pattern, options: SearchOptions): Matches {
  const search = searchFor(pattern, options);
  const execution = search.execute(source.index);
  const entries = Array.isArray(pattern) ? search.entries(source.index) : undefined;
  const matches = new MatchList(source, execution.collect(), execution.truncated, execution.groups, entries);
  execution.release();
  return matches;
}

/** @internal Parses `pattern` in the notation that the options name. */
export function readPattern(pattern: Pattern, options: SearchOptions): Syntax {
  return searchFor(pattern, options).syntax;
}
