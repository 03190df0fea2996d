/** A client's pattern and options as the IDL has them. */
import { checkOptions } from "../../construct/options/check-options.js";
import { OptionError, usageError } from "../../ds-lib/errors.js";
import { isRegExp } from "../../executors/syntax/regexp-objects.js";
import { checkLimit } from "../../search/query/limits.js";
import type { Pattern, SearchOptions } from "../../search/query/search-options.js";
import { warnOfNearOptions, warnOnce } from "../../search/query/warning.js";
import type { Options, WirePattern } from "../wire/calls.js";
import type { CaptureOptions } from "../wire/client-options.js";

const LONE_SURROGATE = /\p{Surrogate}/u;

/** A server that knows no `patterns` would pass over the other new fields too. It refuses these flags, and quotes them. */
const TOO_OLD = { query: "", regExpFlags: "this query needs a newer release of the server" };

export function wireQuery(
  pattern: Pattern,
  given: SearchOptions & CaptureOptions,
): { query: string; options: Options } {
  warnOfMistakes(given);
  const { report, executor, ignoreCase, dotAll, fixed, lines } = given;
  const { unicode, pcre, fold, whole, prosite, looseSpace, captures } = given;
  const options = { report, executor, ignoreCase, dotAll, fixed, lines, limit: checkLimit(given.limit) };
  const isList = Array.isArray(pattern);
  const patterns = (isList ? pattern : [pattern]).map(wirePattern);
  if (!isList && !(unicode || pcre || fold || whole || prosite || looseSpace || captures || patterns[0].utf16)) {
    return { query: patterns[0].source, options: { ...options, regExpFlags: patterns[0].regExpFlags } };
  }
  const { query, regExpFlags } = TOO_OLD;
  const newer = {
    unicode,
    pcre,
    fold,
    whole: whole || undefined,
    prosite,
    looseSpace,
    patterns,
    captures,
    entries: isList,
  };
  return { query, options: { ...options, regExpFlags, ...newer } };
}

function wirePattern(pattern: unknown): WirePattern {
  const [source, regExpFlags] =
    typeof pattern !== "string" && isRegExp(pattern) ? [pattern.source, pattern.flags] : [pattern];
  if (typeof source !== "string") throw usageError("a pattern is a string or a RegExp");
  return LONE_SURROGATE.test(source)
    ? { source: "", regExpFlags, utf16: Buffer.from(source, "utf16le") }
    : { source, regExpFlags };
}

/** The library throws for these. A client has always let them pass, so it cannot. */
function warnOfMistakes(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    try {
      if (name !== "pageSize") checkOptions({ [name]: value });
    } catch (error) {
      if (!(error instanceof OptionError)) throw error;
      warnOnce(error.message);
    }
  }
  warnOfNearOptions(options);
}
