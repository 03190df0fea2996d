/** The files of a search that selects them otherwise than its index did. */
import type { IndexFile } from "../ds-lib/container/index-file.js";
import { sourceBase, sourceRecordOf } from "./records/source-record.js";
import { SourceTable } from "./records/source-table.js";
import { StampCheck } from "./records/stamp-check.js";
import { TableCursor } from "./records/table-cursor.js";
import { type SearchView, walkerFor } from "./search-view.js";
import { FileFilter } from "./sources/file-filter.js";
import type { FoundFile, WalkProblem } from "./sources/walker.js";

export { needsWalk } from "./search-view.js";

/** Entries [from, to) of the source table, whose files are as the index has them. */
export interface IndexedRun {
  readonly kind: "indexed";
  readonly from: number;
  readonly to: number;
}

/**
 * Walks `below` as the search would, and tells in path order which files the index answers for and which must be
 * read. Paths are relative to the index's base. It costs a listing of each directory, and a `stat` of each file kept.
 */
export function* compareWalk(
  file: IndexFile,
  below: string,
  { shown, options }: SearchView,
): Generator<IndexedRun | FoundFile | WalkProblem> {
  const walker = walkerFor(file, below, shown, options);
  const table = SourceTable.of(file);
  const range = table.below(below);
  const cursor = new TableCursor(table, range);
  // What the index's own globs left out stays out.
  const admits = new FileFilter({ globs: sourceRecordOf(file).settings.globs }).below("");
  const stamps = new StampCheck(file, table, sourceBase(file), range);
  let run: { kind: "indexed"; from: number; to: number } | undefined;
  try {
    for (const found of walker.files(below)) {
      if (found.kind === "file" && !found.named && !admits(found.path)) continue;
      const entry = found.kind === "file" ? cursor.find(found.path) : -1;
      const lacksText =
        entry < 0 ||
        table.is(entry, "directory") ||
        table.is(entry, "unreadable") ||
        (table.is(entry, "skipped") && (options.binary === true || found.path === below));
      const indexed = !lacksText && stamps.matchesNow(entry, found.path);
      if (run !== undefined && !(indexed && onlyDirectories(table, run.to, entry))) {
        yield run;
        run = undefined;
      }
      if (!indexed) yield found;
      else if (run === undefined) run = { kind: "indexed", from: entry, to: entry + 1 };
      else run.to = entry + 1;
    }
    if (run !== undefined) yield run;
  } finally {
    stamps.cancel();
  }
}

function onlyDirectories(table: SourceTable, from: number, to: number): boolean {
  for (let entry = from; entry < to; entry++) if (!table.is(entry, "directory")) return false;
  return true;
}
