import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";

/** The text of a record is positions [start, end). No later record starts before `next`. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly next: number;
}

/** Whole documents: those that lie in positions [from, to). */
export interface Scope {
  readonly from: number;
  readonly to: number;
}

/** Where the records of one kind lie. They are numbered from 0, in order, and each is inside one document. */
export interface RecordLayout {
  readonly kind: "line" | "document" | "block";
  /** How many records there are in the documents before this one. `document` may be one past the last. */
  countBefore(document: number): number;
  nth(number: number): Span;
  numberOf(start: number): number;
  /** The record with `position` in [start, next), if there is one. */
  around(position: number): Span | undefined;
  spansIn(scope: Scope): Iterable<Span>;
}

export function documentLayout({ documents }: CorpusIndex): RecordLayout {
  const nth = (number: number): Span => {
    const end = documents.end(number);
    return { start: documents.start(number), end, next: end + 1 };
  };
  return {
    kind: "document",
    countBefore: (document) => document,
    nth,
    numberOf: (start) => documents.at(start),
    around: (position) => nth(documents.at(position)),
    *spansIn({ from, to }) {
      for (let number = documents.at(from); from < to && documents.start(number) < to; number++) yield nth(number);
    },
  };
}

export type { RecordLayout as Layout };
