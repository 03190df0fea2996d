import { comparePaths } from "../sources/file-names.js";
import type { Range, SourceTable } from "./source-table.js";

const BATCH_ENTRIES = 1024;

/** Finds the entries of paths that come in path order, in one pass over a range of the table. */
export class TableCursor {
  private paths: string[] = [];
  /** The entry of `paths[0]`, and the place in `paths` to go on from. */
  private first: number;
  private at = 0;
  private readonly end: number;

  constructor(
    private readonly table: SourceTable,
    range: Range,
  ) {
    [this.first, this.end] = range;
  }

  /** The entry with this path, or -1. */
  find(path: string): number {
    for (; this.first + this.at < this.end; this.at++) {
      if (this.at === this.paths.length) {
        this.first += this.at;
        this.at = 0;
        this.paths = this.table.paths(this.first, Math.min(this.first + BATCH_ENTRIES, this.end));
      }
      if (this.paths[this.at] === path) return this.first + this.at++;
      if (comparePaths(this.paths[this.at], path) > 0) break;
    }
    return -1;
  }
}
