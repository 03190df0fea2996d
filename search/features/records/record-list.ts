import { checkOptions } from "../../../construct/options/check-options.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { Lines } from "../../../ds-lib/corpus/lines.js";
import { checkInteger, OptionError, SourceError } from "../../../ds-lib/errors.js";
import { MAX_NESTING, patternTooLarge } from "../../../executors/limits/limits.js";
import { textBetween, textSize } from "../../corpus/extract.js";
import { readPattern, type SearchOptions } from "../../query/search-options.js";
import { countPassing } from "../count-passing.js";
import type { RecordLayout, Span } from "./layout.js";
import { layoutOf } from "./record-unit.js";
import type { RecordQuery, Records, RecordUnit, TextRecord } from "./records.js";
import { type Condition, type Selection, Selector } from "./selector.js";

export class RecordList implements Records {
  readonly #corpus: CorpusIndex;
  readonly #layout: RecordLayout;
  readonly #lines: Lines;
  /** Undefined for all records, which are never listed. */
  readonly #selection: Selection | undefined;

  private constructor(corpus: CorpusIndex, layout: RecordLayout, selection?: Selection) {
    this.#corpus = corpus;
    this.#layout = layout;
    this.#lines = new Lines(corpus);
    this.#selection = selection;
  }

  static of(corpus: CorpusIndex, unit: RecordUnit): RecordList {
    const layout = layoutOf(corpus, unit, { from: 0, to: corpus.length }, (document, fault) => {
      throw new SourceError("SOURCE_MALFORMED", `${corpus.documents.name(document)}, ${fault}`);
    });
    return new RecordList(corpus, layout);
  }

  get length(): number {
    return this.#countBefore(this.#corpus.documents.count);
  }

  at(index: number): TextRecord | undefined {
    const whole = Math.trunc(index) || 0;
    const at = whole < 0 ? whole + this.length : whole;
    return at < 0 ? undefined : this.slice(at, at + 1)[0];
  }

  slice(start = 0, end = Infinity): TextRecord[] {
    const { length } = this;
    const [first, last] = [start, end]
      .map((bound) => Math.trunc(bound) || 0)
      .map((bound) => Math.max(0, Math.min(length, bound < 0 ? bound + length : bound)));
    return Array.from({ length: Math.max(0, last - first) }, (_, at) => this.#record(this.#span(first + at)));
  }

  atOffset(offset: number): TextRecord | undefined {
    if (checkInteger("offset", offset, 0) >= textSize(this.#corpus)) return undefined;
    const span = this.#layout.around(offset + this.#corpus.documents.atOffset(offset));
    const selection = this.#selection;
    if (span === undefined || (selection && selection[rankIn(selection, span.start)] !== span.start)) return undefined;
    return this.#record(span);
  }

  select(query: RecordQuery, options: SearchOptions = {}): Records {
    const { executor, lines, timeoutMs } = checkOptions(options);
    const corpus = this.#corpus;
    const selector = new Selector(corpus, this.#layout, { from: 0, to: corpus.length }, { executor, lines, timeoutMs });
    return new RecordList(corpus, this.#layout, selector.select(conditionOf(query, options, 0), this.#selection));
  }

  countByDocument(): ReturnType<Records["countByDocument"]> {
    const { documents } = this.#corpus;
    const counts: ReturnType<Records["countByDocument"]> = [];
    for (let documentNumber = 0; documentNumber < documents.count; documentNumber++) {
      const count = this.#countBefore(documentNumber + 1) - this.#countBefore(documentNumber);
      if (count > 0) counts.push({ document: documents.name(documentNumber), documentNumber, count });
    }
    return counts;
  }

  *[Symbol.iterator](): Iterator<TextRecord> {
    if (this.#selection === undefined) {
      for (const span of this.#layout.spansIn({ from: 0, to: this.#corpus.length })) yield this.#record(span);
    } else for (let at = 0; at < this.#selection.length; at++) yield this.#record(this.#span(at));
  }

  #countBefore(document: number): number {
    if (this.#selection === undefined) return this.#layout.countBefore(document);
    return rankIn(this.#selection, this.#corpus.documents.start(document));
  }

  #span(at: number): Span {
    return this.#selection === undefined ? this.#layout.nth(at) : (this.#layout.around(this.#selection[at]) as Span);
  }

  #record({ start, end }: Span): TextRecord {
    const [corpus, layout, lines] = [this.#corpus, this.#layout, this.#lines];
    const documentNumber = corpus.documents.at(start);
    const documentStart = corpus.documents.start(documentNumber);
    return {
      get number() {
        return layout.numberOf(start);
      },
      document: corpus.documents.name(documentNumber),
      documentNumber,
      documentOffset: start - documentStart,
      get line() {
        return lines.numberAt(start, documentStart);
      },
      offset: start - documentNumber,
      length: end - start,
      get text() {
        return textBetween(corpus, start, end);
      },
    };
  }
}

function rankIn(selection: Selection, position: number): number {
  return countPassing(selection.length, (at) => selection[at] < position);
}

function conditionOf(query: RecordQuery, options: SearchOptions, depth: number): Condition {
  if (depth > MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
  if (typeof query === "string" || query instanceof RegExp)
    return { kind: "pattern", syntax: readPattern(query, options) };
  const entries = Object.entries(query ?? {});
  const [kind, value] = entries.length === 1 ? entries[0] : [];
  if (kind === "not") return { kind, term: conditionOf(value, options, depth + 1) };
  if ((kind === "and" || kind === "or") && Array.isArray(value)) {
    return { kind, terms: value.map((term) => conditionOf(term, options, depth + 1)) };
  }
  throw new OptionError(
    "INVALID_OPTION",
    "a query is a pattern, { and: [queries] }, { or: [queries] } or { not: query }",
  );
}
