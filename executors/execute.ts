/** The way into the executors: a parsed pattern and a corpus in, matches at corpus positions out. */
import type { CorpusIndex } from "../ds-lib/corpus/corpus-index.js";
import { checkInteger, OptionError } from "../ds-lib/errors.js";
import { blackBox } from "./black-box/black-box.js";
import { GroupFinder } from "./captures.js";
import { ConfirmingExecutor } from "./confirming/confirming-executor.js";
import { withRipgrepEmpties } from "./confirming/empty-matches.js";
import { Deadline, MAX_RESULTS } from "./limits/limits.js";
import { EMPTY } from "./lowering/byte-tree.js";
import { plural } from "./lowering/describe.js";
import { lower } from "./lowering/lower.js";
import { regularityOf } from "./lowering/regular.js";
import { pullStar, scan } from "./pull-star/planned-executors.js";
import { MatchBuffer, tooManyResults } from "./query/match-buffer.js";
import { type Executor, type Progress, type Query, REPORTS, type Report } from "./query/query.js";
import type { LineEnds } from "./syntax/flags.js";
import type { Syntax } from "./syntax/syntax-tree.js";
import { wordListExecutor } from "./words/word-executor.js";

/** In the order of their numbers for `-e`. */
export const EXECUTOR_NAMES = ["black-box", "pull-star", "scan"] as const;
export type ExecutorName = (typeof EXECUTOR_NAMES)[number];

const EXECUTORS: Readonly<Record<ExecutorName, Executor>> = { "black-box": blackBox, "pull-star": pullStar, scan };

export interface ExecuteOptions {
  readonly report?: Report;
  readonly executor?: ExecutorName | Executor;
  /** Nothing matches a line end. */
  readonly lines?: boolean;
  /** Which characters those are. Default: `any`. */
  readonly lineEnds?: LineEnds;
  readonly limit?: number;
  readonly timeoutMs?: number;
  /** In place of `timeoutMs`: one that can be cancelled, or that parsing has already drawn on. */
  readonly deadline?: Deadline;
  /** Corpus positions: only matches that start in [from, to). Leftmost matching begins afresh at `from`. */
  readonly from?: number;
  readonly to?: number;
}

/** The name of the executor with this name or number. */
export function findExecutor(choice: string | number): ExecutorName {
  const found = EXECUTOR_NAMES.find((name, id) => name === choice || String(id) === String(choice));
  if (found !== undefined) return found;
  const choices = EXECUTOR_NAMES.map((name, id) => `${id} (${name})`).join(", ");
  throw new OptionError("INVALID_OPTION", `unknown executor ${JSON.stringify(choice)}; the choices are ${choices}`);
}

export function findReport(choice: string): Report {
  const found = REPORTS.find((report) => report === choice);
  if (found !== undefined) return found;
  throw new OptionError(
    "INVALID_OPTION",
    `unknown report ${JSON.stringify(choice)}; the choices are ${REPORTS.join(", ")}`,
  );
}

/** One run of a query. Use one of `nextBatch`, `collect` and `count`. */
export class Execution {
  /** Matches at corpus positions. Valid until `release`. */
  readonly found = MatchBuffer.acquire();
  /** Whether `limit` cut the matches short. Known once they have all been taken. */
  truncated = false;
  private readonly query: Query;
  /** The one that was asked for, and the one that runs, which may wrap it. */
  private readonly chosen: Executor;
  private readonly executor: Executor;
  private groupFinder: GroupFinder | undefined = undefined;
  private readonly limit: number;
  private readonly progress: Progress;
  private batches: Iterator<void> | undefined = undefined;
  private finished: boolean;
  private delivered = 0;

  constructor(
    corpus: CorpusIndex,
    private readonly syntax: Syntax,
    private readonly options: ExecuteOptions,
  ) {
    const { report = "leftmost", executor = "pull-star", limit = Infinity, timeoutMs, from = 0 } = options;
    this.limit = limit === Infinity ? limit : checkInteger("limit", limit, 0);
    this.chosen = typeof executor === "object" ? executor : EXECUTORS[findExecutor(executor)];
    const { lines = false, lineEnds, deadline = new Deadline(timeoutMs) } = options;
    const { statistics, straySeparators } = corpus;
    const words = wordListExecutor(syntax, corpus, options, this.chosen !== scan);
    const regularity = words ? undefined : regularityOf(syntax, corpus);
    this.query = {
      corpus,
      deadline,
      report: findReport(report),
      root:
        regularity === undefined || regularity === "irregular"
          ? EMPTY
          : lower(syntax, statistics.alphabet, lines, { lineEnds, straySeparators, deadline }),
      from,
      to: Math.min(options.to ?? Infinity, corpus.length),
      // One more shows whether the limit cut anything.
      wanted: this.limit + 1,
    };
    if (regularity === "regular") this.executor = this.chosen;
    else if (regularity === "bytewise") this.executor = withRipgrepEmpties(this.chosen);
    else this.executor = words ?? new ConfirmingExecutor(syntax, options, this.query, this.chosen);
    this.progress = { next: from, found: this.found };
    this.finished = from >= this.query.to;
  }

  /**
   * Replaces the content of `found` with the next matches, at least one. False when there are no more.
   * `waiting` is called after each step that finds none.
   */
  nextBatch(waiting?: () => void): boolean {
    this.delivered += this.found.count;
    this.found.count = 0;
    while (!this.finished && this.found.count === 0) {
      this.advance();
      if (this.found.count === 0) waiting?.();
    }
    return this.found.count > 0;
  }

  /** Between batches: no match that starts before `position` is wanted. Some may come all the same. */
  skipTo(position: number): void {
    this.progress.next = Math.max(this.progress.next, position);
  }

  /** Puts all matches in `found`. */
  collect(): MatchBuffer {
    while (!this.finished) this.advance();
    return this.found;
  }

  /** The number of matches, in constant memory. */
  count(): number {
    const quick = this.finished ? 0 : this.executor.count?.(this.query);
    if (quick !== undefined) {
      this.truncated = quick > this.limit;
      return Math.min(quick, this.limit);
    }
    while (this.nextBatch()) {
      // The other reports have at most one match a byte. This one could go on for days.
      if (this.query.report === "all" && this.delivered + this.found.count > MAX_RESULTS) throw tooManyResults();
    }
    return this.delivered;
  }

  /** Finds the groups of this query's matches. It does nothing until it is asked, and outlives `release`. */
  get groups(): GroupFinder {
    this.groupFinder ??= new GroupFinder(this.query.corpus, this.syntax, this.options);
    return this.groupFinder;
  }

  /** The nanoseconds of a plan that reads through its range, so that parts of that can run apart. 0 for a lookup. */
  scanCost(): number {
    return this.finished ? 0 : (this.executor.scanCost?.(this.query) ?? 0);
  }

  /** What the search is guessed to take: nanoseconds, and places to verify. Undefined if its executor does not plan. */
  estimate(): { readonly cost: number; readonly candidates: number } | undefined {
    return this.finished ? { cost: 0, candidates: 0 } : this.executor.estimate?.(this.query);
  }

  explain(): string {
    const { corpus, report } = this.query;
    const name = EXECUTOR_NAMES.find((each) => EXECUTORS[each] === this.chosen) ?? "forced plan";
    const heading = `${name} on ${corpus.backend.name} (${plural(corpus.segments.length, "segment")}), report ${report}`;
    return `${heading}\n${this.finished ? "1. there is no text" : this.executor.explain(this.query)}`;
  }

  /** Lets the next execution reuse `found`. */
  release(): void {
    this.found.release();
  }

  private advance(): void {
    const { found, query } = this;
    this.batches ??= this.executor.run(query, this.progress);
    this.finished = this.batches.next().done === true;
    query.deadline.check();
    if (this.delivered + found.count > this.limit) {
      found.count = this.limit - this.delivered;
      this.truncated = true;
      this.finished = true;
    }
  }
}
