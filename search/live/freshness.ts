import { checkFreshness } from "../../construct/freshness.js";
import { sourceBase } from "../../construct/records/source-record.js";
import type { IndexFile } from "../../ds-lib/container/index-file.js";

/** How a corpus differs from its source files. Paths are relative to `directory`, and in path order. */
export interface Freshness {
  /** Whether every file was found as it is in the corpus. One made from strings or a stream is always fresh. */
  readonly fresh: boolean;
  /** Whether none of the files is left. The lists are then empty. */
  readonly gone: boolean;
  /** An absolute path; undefined for a corpus made in memory. */
  readonly directory: string | undefined;
  readonly changed: readonly string[];
  readonly added: readonly string[];
  readonly deleted: readonly string[];
  /** A sentence for each file or directory that could not be read. */
  readonly warnings: readonly string[];
}

export function freshnessOf(file: IndexFile | undefined): Freshness {
  if (file === undefined) {
    return { fresh: true, gone: false, directory: undefined, changed: [], added: [], deleted: [], warnings: [] };
  }
  const { gone, changed, added, deleted, warnings } = checkFreshness(file);
  const fresh = !gone && changed.length + added.length + deleted.length + warnings.length === 0;
  return { fresh, gone, directory: sourceBase(file), changed, added, deleted, warnings };
}
