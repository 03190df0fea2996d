import { CARRIAGE_RETURN, LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import { Execution, type ExecutorName } from "../../../executors/execute.js";
import type { Executor } from "../../../executors/query/query.js";
import { clip } from "../../../executors/syntax/char-set.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import { type Haystack, positionsOf } from "../sources/haystack.js";

/** Matches at corpus positions, in order and in batches. See Execution, which is one. */
export interface MatchStream {
  readonly found: {
    readonly positions: ArrayLike<number>;
    readonly lengths: ArrayLike<number>;
    readonly count: number;
  };
  nextBatch(): boolean;
  skipTo(position: number): void;
}

/** What makes a line match. */
export interface Finder {
  /** Whether a match may hold a line end. */
  readonly spansLines: boolean;
  /** The matches that start within `positionsOf(haystack)`. */
  find(haystack: Haystack): MatchStream;
  explain(haystack: Haystack): string;
}

export interface RegexSettings {
  readonly overlap: boolean;
  readonly multiline: boolean;
  readonly executor: ExecutorName;
}

export function regexFinder(syntax: Syntax, { overlap, multiline, executor }: RegexSettings): Finder {
  const execute = (haystack: Haystack, chosen: ExecutorName | Executor): Execution =>
    new Execution(haystack.corpus, syntax, {
      ...positionsOf(haystack),
      report: overlap ? "starts" : "leftmost",
      executor: haystack.indexPath === undefined ? "scan" : chosen,
      lines: !multiline,
    });
  return {
    spansLines: multiline && seesLineEnds(syntax),
    find: (haystack) => execute(haystack, executor),
    explain: (haystack) => execute(haystack, executor).explain(),
  };
}

/** As in ripgrep, `-U` changes nothing for a pattern that has neither an anchor nor a way to match a line end. */
function seesLineEnds(syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "text":
      return /[\r\n]/.test(syntax.text);
    case "chars":
      return [LINE_FEED, CARRIAGE_RETURN].some((code) => clip(syntax.set, code, code).length > 0);
    case "assert":
      return /^(?:text|line)-/.test(syntax.assertion);
    case "concat":
      return syntax.items.some(seesLineEnds);
    case "union":
      return syntax.options.some(seesLineEnds);
    case "repeat":
      return seesLineEnds(syntax.body);
    default:
      return true;
  }
}
