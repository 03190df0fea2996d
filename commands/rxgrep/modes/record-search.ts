import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import type { Layout } from "../../../search/features/records/layout.js";
import { layoutOf } from "../../../search/features/records/record-unit.js";
import type { RecordUnit } from "../../../search/features/records/records.js";
import { type Condition, type Selection, Selector } from "../../../search/features/records/selector.js";
import type { Job } from "../job.js";
import type { RegexSettings } from "../matching/finder.js";
import { type Haystack, positionsOf } from "../sources/haystack.js";
import { regexSettingsOf, syntaxOf } from "./notation.js";

interface FoundRecords {
  readonly layout: Layout;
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
  private readonly settings: RegexSettings;

  constructor(
    job: Job,
    private readonly unit: RecordUnit,
    invert: boolean,
  ) {
    const { and = [], not = [] } = job.flags;
    const needed = [syntaxOf(job), ...and.map((pattern) => syntaxOf(job, [pattern]))];
    const terms = needed.map((syntax): Condition => ({ kind: "pattern", syntax }));
    for (const pattern of not) terms.push({ kind: "not", term: { kind: "pattern", syntax: syntaxOf(job, [pattern]) } });
    this.condition = invert ? { kind: "not", term: { kind: "and", terms } } : { kind: "and", terms };
    this.shown = { kind: "union", options: invert ? [] : needed };
    this.settings = regexSettingsOf(job);
  }

  in(haystack: Haystack): FoundRecords {
    const { corpus, indexPath } = haystack;
    const { multiline, executor, overlap } = this.settings;
    const scope = positionsOf(haystack);
    const unclosed = new Map<number, string>();
    const layout = layoutOf(corpus, this.unit, scope, (document, fault) => {
      if (!unclosed.has(document)) unclosed.set(document, fault);
    });
    const selector = new Selector(corpus, layout, scope, {
      lines: !multiline,
      executor: indexPath ? executor : "scan",
    });
    const selection = selector.select(this.condition);
    const matches: FoundRecords["matches"] = (among = selection) =>
      selector.matchesIn(this.shown, among, overlap ? "starts" : "leftmost");
    return { layout, selection, unclosed, matches };
  }
}
