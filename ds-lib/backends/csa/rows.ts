/** Cursors as rows of a Burrows-Wheeler transform: row 0 is the empty suffix, and row r + 1 the suffix of rank r. */
import type { Cursor } from "../../text-index/text-index.js";

export function cursorAt(firstRow: number, endRow: number, depth: number): Cursor {
  return { start: firstRow - 1, end: endRow - 1, depth, node: 0 };
}

/** The empty string also occurs at the text's end, in row 0, and the last byte extends it from there. */
export function firstRow({ start, depth }: Cursor): number {
  return depth === 0 ? 0 : start + 1;
}
