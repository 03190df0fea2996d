import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import type { RecordLayout } from "../features/records/layout.js";
import { layoutOf, parseRecordUnit } from "../features/records/record-unit.js";
import type { RecordUnit } from "../features/records/records.js";
import { type Condition, type Selection, Selector } from "../features/records/selector.js";
import type { Haystack } from "../lines/haystack.js";
import { syntaxOf } from "../query/patterns.js";
import type { Search } from "../query/search.js";
import type { RecordChoice } from "./line-searcher.js";

interface FoundRecords {
  readonly layout: RecordLayout;
  readonly selection: Selection;
  /** By document: where its first unclosed block is. Only the documents that are searched should report it. */
  readonly unclosed: ReadonlyMap<number, string>;
  /** The matches of the patterns that a record must have, in some of the selected records or in all. */
  matches(among?: Selection): Iterable<{ position: number; length: number }>;
}

/** The pattern, `--and` and `--not`, as one condition on records. */
export class RecordSearch {
  private readonly condition: Condition;
  private readonly shown: Syntax;
  private readonly unit: RecordUnit;

  constructor(
    private readonly search: Search,
    { unit, and, not }: RecordChoice,
    invert: boolean,
  ) {
    const parse = (pattern: string): Syntax => syntaxOf({ ...search.request, patterns: [pattern] }, search.deadline);
    const needed = [search.syntax, ...and.map(parse)];
    const terms = needed.map((syntax): Condition => ({ kind: "pattern", syntax }));
    for (const pattern of not) terms.push({ kind: "not", term: { kind: "pattern", syntax: parse(pattern) } });
    this.condition = invert ? { kind: "not", term: { kind: "and", terms } } : { kind: "and", terms };
    this.shown = { kind: "union", options: invert ? [] : needed };
    this.unit = parseRecordUnit(unit);
  }

  in(haystack: Haystack): FoundRecords {
    const { corpus, indexPath, positions: scope } = haystack;
    const { lines, executor, report, timeoutMs } = this.search.request;
    const unclosed = new Map<number, string>();
    const layout = layoutOf(corpus, this.unit, scope, (document, fault) => {
      if (!unclosed.has(document)) unclosed.set(document, fault);
    });
    const selector = new Selector(corpus, layout, scope, {
      lines,
      timeoutMs,
      executor: indexPath ? executor : "scan",
    });
    const selection = selector.select(this.condition);
    const matches: FoundRecords["matches"] = (among = selection) => selector.matchesIn(this.shown, among, report);
    return { layout, selection, unclosed, matches };
  }
}
