import type { IndexFile } from "../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Utf16Counter } from "./utf16-counter.js";

/** What lies behind a `Corpus`, for the modules that build on it. */
export interface CorpusSource {
  readonly index: CorpusIndex;
  /** Absent for a corpus made in memory. */
  readonly file?: IndexFile;
  /** Present for a corpus made from strings. */
  readonly utf16?: Utf16Counter;
}
