/**
 * A way to the places that may hold a match: an index's cursors or k-grams, the ranges that a filter keeps, or a scan.
 * It hands them to its verifier in order. It may hand over too many, never too few.
 */
export interface CandidateSource {
  /** Has the candidates at positions [from, to) verified, pausing after each batch. Calls come in text order. */
  search(from: number, to: number): Generator<void>;
}
