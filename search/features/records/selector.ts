import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { type ExecuteOptions, Execution } from "../../../executors/execute.js";
import { Deadline, MAX_RESULTS } from "../../../executors/limits/limits.js";
import { tooManyResults } from "../../../executors/query/match-buffer.js";
import type { Report } from "../../../executors/query/query.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import type { RecordLayout, Scope, Span } from "./layout.js";

/** A pattern holds for a record that has a match wholly inside it. */
export type Condition =
  | { readonly kind: "pattern"; readonly syntax: Syntax }
  | { readonly kind: "and" | "or"; readonly terms: readonly Condition[] }
  | { readonly kind: "not"; readonly term: Condition };

/** The starts of some records, ascending. */
export type Selection = readonly number[];

/** Starting a search costs about as much as taking this many matches from one that is running. */
const MATCHES_PER_SEARCH = 400;
/** Terms are counted up to a cap, which grows until one stays under it. So a common term is never counted in full. */
const FIRST_CAP = 1024;
const CAP_GROWTH = 16;

/** Finds the records for which a condition holds. */
export class Selector {
  private readonly deadline: Deadline;

  constructor(
    private readonly corpus: CorpusIndex,
    private readonly layout: RecordLayout,
    private readonly scope: Scope,
    private readonly options: Pick<ExecuteOptions, "executor" | "lines" | "timeoutMs">,
  ) {
    this.deadline = new Deadline(options.timeoutMs);
  }

  /** Without `among`, it chooses among all records. */
  select(condition: Condition, among?: Selection): Selection {
    if (among?.length === 0) return among;
    switch (condition.kind) {
      case "pattern":
        return this.matching(condition.syntax, among);
      case "not":
        return without(among ?? this.everything(), this.select(condition.term, among));
      case "or":
        return condition.terms.reduce<Selection>((found, term) => unite(found, this.select(term, among)), []);
      case "and": {
        let left = among;
        for (const term of this.rarestFirst(condition.terms)) left = this.select(term, left);
        return left ?? this.everything();
      }
    }
  }

  /** The matches that start in these records, in order. None is given past its record's end. */
  *matchesIn(syntax: Syntax, records: Selection, report: Report): Generator<{ position: number; length: number }> {
    const spanAt = (at: number): Span => this.layout.around(records[at]) as Span;
    // One search would let a match from between two blocks hide one inside the second.
    const together = this.layout.kind === "block" || this.isCommon(syntax, records) ? 1 : records.length;
    for (let first = 0; first < records.length; first += together) {
      const last = first + together - 1;
      const execution = this.execute(syntax, { from: records[first], to: spanAt(last).next, report });
      let record = first;
      let span = spanAt(first);
      while (execution.nextBatch()) {
        const { positions, lengths, count } = execution.found;
        for (let at = 0; at < count; at++) {
          while (positions[at] >= span.next) span = spanAt(++record);
          if (positions[at] >= span.start)
            yield { position: positions[at], length: Math.min(lengths[at], span.end - positions[at]) };
        }
        execution.skipTo(span.start);
      }
      execution.release();
    }
  }

  rarestFirst(terms: readonly Condition[]): readonly Condition[] {
    if (terms.filter(({ kind }) => kind !== "not").length < 2) {
      return terms.toSorted((a, b) => Number(a.kind === "not") - Number(b.kind === "not"));
    }
    for (let cap = FIRST_CAP; ; cap *= CAP_GROWTH) {
      const counted = terms.map((term) => ({ term, count: this.countUpTo(term, cap) }));
      counted.sort((a, b) => a.count - b.count);
      if (counted[0].count !== cap) return counted.map(({ term }) => term);
    }
  }

  /** A bound on the records chosen, as far as `cap`; one more than that if there is none. */
  private countUpTo(condition: Condition, cap: number): number {
    if (condition.kind === "not") return cap + 1;
    if (condition.kind === "pattern") {
      const execution = this.execute(condition.syntax, { limit: cap });
      const count = execution.count();
      execution.release();
      return count;
    }
    const counts = condition.terms.map((term) => this.countUpTo(term, cap));
    if (condition.kind === "and") return counts.reduce((least, count) => Math.min(least, count), cap + 1);
    return counts.includes(cap + 1) ? cap + 1 : counts.reduce((sum, count) => Math.min(cap, sum + count), 0);
  }

  private matching(syntax: Syntax, among: Selection | undefined): Selection {
    if (among !== undefined && this.isCommon(syntax, among)) {
      return among.filter((from) => {
        const { next } = this.layout.around(from) as Span;
        return this.search(syntax, { from, to: next }, [from]).length > 0;
      });
    }
    return this.search(syntax, this.scope, among);
  }

  /** Whether it has so many matches that searching these records one by one is quicker than finding them all. */
  private isCommon(syntax: Syntax, records: Selection): boolean {
    const cap = MATCHES_PER_SEARCH * records.length;
    return cap < this.scope.to - this.scope.from && this.countUpTo({ kind: "pattern", syntax }, cap) === cap;
  }

  private search(syntax: Syntax, range: Scope, among: Selection | undefined): Selection {
    if (this.layout.kind !== "block") return this.gather(this.execute(syntax, range), among);
    // A match that runs out of a block could hide one inside it, so every start is tried, for its shortest match.
    const found = this.gather(this.execute(syntax, { ...range, report: "starts" }), among);
    return unite(found, this.gather(this.execute(emptyMatchesOf(syntax), range), among));
  }

  private gather(execution: Execution, among: Selection | undefined): Selection {
    const found: number[] = [];
    let candidate = 0;
    let wanted = among?.[0] ?? 0;
    while (wanted < Infinity && execution.nextBatch()) {
      const { positions, lengths, count } = execution.found;
      for (let at = 0; at < count; at++) {
        const span = positions[at] < wanted ? undefined : this.layout.around(positions[at]);
        if (span === undefined || positions[at] + lengths[at] > span.end) continue;
        let isWanted = among === undefined;
        while (among !== undefined && among[candidate] <= span.start) isWanted = among[candidate++] === span.start;
        if (isWanted) add(found, span.start);
        wanted = among === undefined ? span.next : (among[candidate] ?? Infinity);
      }
      execution.skipTo(wanted);
    }
    execution.release();
    return found;
  }

  private execute(syntax: Syntax, options: ExecuteOptions): Execution {
    this.deadline.check();
    const lines = this.layout.kind === "line" || this.options.lines;
    return new Execution(this.corpus, syntax, { ...this.options, ...this.scope, ...options, lines });
  }

  private everything(): Selection {
    const found: number[] = [];
    for (const { start } of this.layout.spansIn(this.scope)) add(found, start);
    return found;
  }
}

function add(selection: number[], start: number): void {
  if (selection.push(start) > MAX_RESULTS) throw tooManyResults();
}

function without(all: Selection, some: Selection): Selection {
  let next = 0;
  return all.filter((start) => {
    if (some[next] !== start) return true;
    next++;
    return false;
  });
}

function unite(first: Selection, second: Selection): Selection {
  if (second.length === 0) return first;
  const united: number[] = [];
  let next = 0;
  for (const start of first) {
    while (second[next] < start) add(united, second[next++]);
    if (second[next] !== start) add(united, start);
  }
  while (next < second.length) add(united, second[next++]);
  return united;
}

/** The pattern with every way to read a character taken away. */
function emptyMatchesOf(syntax: Syntax): Syntax {
  switch (syntax.kind) {
    case "concat":
      return { kind: "concat", items: syntax.items.map(emptyMatchesOf) };
    case "union":
      return { kind: "union", options: syntax.options.map(emptyMatchesOf) };
    case "repeat":
      return { ...syntax, body: emptyMatchesOf(syntax.body) };
    case "assert":
      return syntax;
    default:
      return syntax.kind === "text" && syntax.text === "" ? syntax : { kind: "union", options: [] };
  }
}
