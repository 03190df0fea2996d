import type { Match } from "../../corpus/matches.js";
import type { SearchOptions } from "../../query/search-options.js";

/** What one record is: a line, a document, or a block from one fixed string to another, both included. */
export type RecordUnit = "line" | "document" | { readonly start: string; readonly end: string };

/** A pattern, which holds for a record that has a match wholly inside it, or a combination of such. */
export type RecordQuery =
  | string
  | RegExp
  | { readonly and: readonly RecordQuery[] }
  | { readonly or: readonly RecordQuery[] }
  | { readonly not: RecordQuery };

/** The text of a line is without its line end. */
export interface TextRecord extends Omit<Match, "lineText" | "index"> {
  /** Its place among all the corpus's records of this unit, from 0. */
  readonly number: number;
}

/** All records of one unit, or a selection of them, in order. */
export interface Records extends Iterable<TextRecord> {
  readonly length: number;
  /** As an array's `at` and `slice`. */
  at(index: number): TextRecord | undefined;
  slice(start?: number, end?: number): TextRecord[];
  /** The one that holds the byte at `offset`. A line holds its line end. */
  atOffset(offset: number): TextRecord | undefined;
  /** Those for which `query` holds. The options apply to each of its patterns. */
  select(query: RecordQuery, options?: Omit<SearchOptions, "report" | "limit">): Records;
  /** Only the documents that have any. */
  countByDocument(): { readonly document: string; readonly documentNumber: number; readonly count: number }[];
}
