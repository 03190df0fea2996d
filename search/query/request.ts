/** Flags, library options, Thrift calls and HTTP parameters all become a SearchRequest, and are checked on the way. */
import { checkOptions } from "../../construct/options/check-options.js";
import { checkChoice, checkString, usageError } from "../../ds-lib/errors.js";
import { type ExecutorName, findExecutor, findReport } from "../../executors/execute.js";
import type { Report } from "../../executors/query/query.js";
import type { LineEnds } from "../../executors/syntax/flags.js";
import { checkLimit, checkTimeout } from "./limits.js";
import type { SearchOptions } from "./search-options.js";

/** How a command line reads its patterns. The library has none of these. */
export interface Conventions {
  /** Case is ignored unless a pattern has a capital. */
  readonly smartCase?: boolean;
  /** An accented letter matches its composed and its decomposed form. */
  readonly eitherForm?: boolean;
  /** Under `lines`, each line is a text of its own: `\A` and `\z` are its ends, and a literal line end is refused. */
  readonly eachLine?: boolean;
  /** A pattern means just what it does to ripgrep 15. `unicode` then defaults to true, and without it bytes are read. */
  readonly ripgrep?: boolean;
  /** What ends a line. Default: `any`. */
  readonly lineEnds?: LineEnds;
}

/** What to look for and how, as checked, plain data: it can be sent to another thread. */
export interface SearchRequest {
  /** A match of any of them is one; the earlier are preferred. */
  readonly patterns: readonly (string | RegExp)[];
  readonly notation: "regex" | "fixed" | "loose" | "prosite";
  readonly ignoreCase: boolean;
  readonly fold: boolean;
  readonly dotAll: boolean;
  readonly unicode: boolean;
  readonly pcre: boolean;
  readonly whole: "word" | "line" | undefined;
  readonly lines: boolean;
  readonly report: Report;
  readonly executor: ExecutorName;
  readonly limit: number | undefined;
  readonly timeoutMs: number | undefined;
  readonly conventions: Conventions;
}

const NO_CONVENTIONS: Conventions = {};

export function searchRequest(
  patterns: SearchRequest["patterns"],
  options: SearchOptions,
  conventions = NO_CONVENTIONS,
): SearchRequest {
  const { fixed, looseSpace, prosite, whole, report, executor, limit, timeoutMs } = checkOptions(options);
  if (fixed && prosite) throw usageError("a pattern is either fixed or prosite, not both");
  if (looseSpace && !fixed) throw usageError("looseSpace needs fixed; in a regex, write \\s+");
  return {
    patterns,
    notation: prosite ? "prosite" : looseSpace ? "loose" : fixed ? "fixed" : "regex",
    ignoreCase: options.ignoreCase === true,
    fold: options.fold === true,
    dotAll: options.dotAll === true,
    unicode: options.unicode ?? conventions.ripgrep === true,
    pcre: options.pcre === true,
    whole: whole === undefined ? whole : checkChoice("whole", whole, ["word", "line"] as const),
    lines: options.lines === true,
    report: report === undefined ? "leftmost" : findReport(report),
    executor: executor === undefined ? "pull-star" : findExecutor(executor),
    limit: checkLimit(limit),
    timeoutMs: checkTimeout(timeoutMs),
    conventions,
  };
}

/** A request that has come from another process. */
export function recheck({ patterns, notation, conventions, ...options }: SearchRequest): SearchRequest {
  const fixed = notation === "fixed" || notation === "loose";
  const given = { ...options, fixed, looseSpace: notation === "loose", prosite: notation === "prosite" };
  if (conventions.lineEnds !== undefined) checkChoice("lineEnds", conventions.lineEnds, ["any", "lf", "crlf", "nul"]);
  return searchRequest(
    patterns.map((pattern) => checkString("a pattern", pattern)),
    given,
    { ...conventions },
  );
}
