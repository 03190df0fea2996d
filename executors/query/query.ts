import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Deadline } from "../limits/limits.js";
import type { Node } from "../lowering/byte-tree.js";
import type { MatchBuffer } from "./match-buffer.js";

export const REPORTS = ["leftmost", "starts", "all"] as const;
export type Report = (typeof REPORTS)[number];

/** One pattern over one corpus, as an executor receives it. */
export interface Query {
  readonly corpus: CorpusIndex;
  readonly root: Node;
  readonly report: Report;
  /** Only matches that start in [from, to) are wanted. They may end anywhere, and assertions see the whole text. */
  readonly from: number;
  readonly to: number;
  /** How many matches are wanted. An executor may find more. */
  readonly wanted: number;
  readonly deadline: Deadline;
}

/** How far a query has got. Its executor and its consumer share this. */
export interface Progress {
  /** No further match starts before this position. The consumer may raise it between batches, to skip ahead. */
  next: number;
  /** The executor appends to it. The consumer may empty it between batches. */
  readonly found: MatchBuffer;
}

export interface Executor {
  /** Appends matches in order of position, then length, and pauses after each batch. */
  run(query: Query, progress: Progress): Iterator<void>;
  /** How it would run the query, for people. */
  explain(query: Query): string;
  /** The number of matches, if there is a quicker way to it than finding them. */
  count?(query: Query): number | undefined;
  /** What running the query is guessed to take: nanoseconds, and places to verify. */
  estimate?(query: Query): { readonly cost: number; readonly candidates: number };
  /** The nanoseconds of a plan that reads through its range. 0 for a lookup. */
  scanCost?(query: Query): number;
}
