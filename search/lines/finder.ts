import type { Execution } from "../../executors/execute.js";
import { MatchBuffer } from "../../executors/query/match-buffer.js";
import { seesLineEnds } from "../../executors/syntax/line-mode.js";
import type { Search } from "../query/search.js";
import type { Haystack, MatchStream } from "./haystack.js";

/** What makes a line match. */
export interface Finder {
  /** Whether a match may hold a line end. */
  readonly spansLines: boolean;
  /** Present if the matches are just those of a pattern. */
  readonly search?: Search;
  /** The matches that start within `haystack.positions`. */
  find(haystack: Haystack): MatchStream;
  /** The same for a search that begins afresh at `from`. */
  findFrom?(haystack: Haystack, from: number): MatchStream;
  /** See `Sharing`. */
  costOf?(haystack: Haystack): number;
  explain(haystack: Haystack): string;
}

const MATCHES_PER_BATCH = 256;

/** A fault in the pattern is thrown at once. */
export function regexFinder(search: Search): Finder {
  const { syntax, request } = search;
  /** Planned, and not yet begun. */
  const planned = new WeakMap<Haystack, Execution>();
  const findFrom = ({ corpus, positions: { to }, indexPath }: Haystack, from: number): Execution =>
    search.execute(corpus, { from, to, executor: indexPath === undefined ? "scan" : request.executor });
  const execute = (haystack: Haystack): Execution => {
    const execution = planned.get(haystack) ?? findFrom(haystack, haystack.positions.from);
    planned.delete(haystack);
    return execution;
  };
  const { ripgrep, lineEnds } = request.conventions;
  return {
    // ripgrep cannot look into a pattern of PCRE2's.
    spansLines: !request.lines && ((ripgrep === true && request.pcre === true) || seesLineEnds(syntax, lineEnds)),
    search,
    findFrom,
    find(haystack) {
      const execution = execute(haystack);
      return haystack.spread?.(search, execution) ?? execution;
    },
    costOf(haystack) {
      const execution = execute(haystack);
      planned.set(haystack, execution);
      return execution.scanCost();
    },
    explain: (haystack) => execute(haystack).explain(),
  };
}

/** A match that is given twice in a row comes once. */
export function streamOf(matches: Iterable<{ readonly position: number; readonly length: number }>): MatchStream {
  const found = new MatchBuffer();
  const rest = matches[Symbol.iterator]();
  let last = { position: -1, length: 0 };
  return {
    found,
    skipTo() {},
    release() {},
    nextBatch() {
      found.count = 0;
      for (let next = rest.next(); !next.done; next = rest.next()) {
        const { position, length } = next.value;
        if (position !== last.position || length !== last.length) found.push(position, length);
        last = next.value;
        if (found.count === MATCHES_PER_BATCH) break;
      }
      return found.count > 0;
    },
  };
}
