import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { GroupFinder } from "../../executors/captures.js";
import { type ExecuteOptions, Execution } from "../../executors/execute.js";
import { type Cancel, Deadline } from "../../executors/limits/limits.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import { type EntryFinder, entryFinder } from "./entries.js";
import { parserFor, syntaxOf } from "./patterns.js";
import type { SearchRequest } from "./request.js";

/** A request under way: every front end reaches the executors through one. Its deadline runs from its making. */
export class Search {
  readonly deadline: Deadline;
  private parsed: Syntax | undefined = undefined;

  constructor(
    readonly request: SearchRequest,
    cancel?: Cancel,
  ) {
    this.deadline = new Deadline(request.timeoutMs, cancel);
  }

  get syntax(): Syntax {
    this.parsed ??= syntaxOf(this.request, this.deadline);
    return this.parsed;
  }

  /** What an Execution is to know of the request. */
  get options(): ExecuteOptions {
    const { report, executor, lines, limit, conventions } = this.request;
    return { report, executor, lines, lineEnds: conventions.lineEnds, limit, deadline: this.deadline };
  }

  /** Finds the groups of its matches in `corpus`. Keep it for all of those: its first use compiles the pattern. */
  groups(corpus: CorpusIndex): GroupFinder {
    return new GroupFinder(corpus, this.syntax, this.options);
  }

  /** Says which of the patterns a match in `corpus` belongs to. */
  entries(corpus: CorpusIndex): EntryFinder {
    return entryFinder(this.request, this.syntax, parserFor(this.request), corpus);
  }

  /** `narrowed` keeps it to a range or a limit, or to scanning. */
  execute(corpus: CorpusIndex, narrowed?: ExecuteOptions): Execution {
    const { options } = this;
    return new Execution(corpus, this.syntax, narrowed === undefined ? options : { ...options, ...narrowed });
  }
}
