import type { Stored, Tuning } from "../backend-data.js";
import type { Part } from "../container/part.js";
import type { Backend, TextIndex } from "../text-index/text-index.js";
import { CARRIAGE_RETURN, LINE_FEED } from "./special-bytes.js";

/** Keeps every part under 2 GiB, and leaves a position spare bits in a word. */
export const MAX_SEGMENT_BYTES = 1 << 27;

/** The line table has an entry for each stretch of this many bytes: one block of text on disk. */
export const LINE_TABLE_SHIFT = 10;

/** A stretch of corpus text with an index of its own, and the tables that every back end has. */
export class Segment {
  readonly index: TextIndex;
  /** Word i: the line ends that begin before byte `i << LINE_TABLE_SHIFT`. A CR LF pair begins at its CR. */
  readonly lineTable: Part;
  /** Word b: how often byte b occurs. */
  readonly byteCounts: Part;

  constructor(backend: Backend, stored: Stored<Part>) {
    this.index = backend.open(stored);
    this.lineTable = stored.parts.lineTable;
    this.byteCounts = stored.parts.byteCounts;
  }
}

/** Everything to store for a segment. `text` is not empty. As with `Backend.build`, the arrays may be scratch memory. */
export function buildSegment(backend: Backend, text: Uint8Array, tuning: Tuning): Stored<ArrayBufferView> {
  const tables = tabulate(text);
  const { parts, numbers } = backend.build(text, tuning);
  return { parts: { ...parts, ...tables }, numbers };
}

export function tabulate(text: Uint8Array): { lineTable: Uint32Array; byteCounts: Uint32Array } {
  const byteCounts = new Uint32Array(256);
  const lineTable = new Uint32Array((text.length >> LINE_TABLE_SHIFT) + 1);
  let pairs = 0;
  for (let entry = 0; entry < lineTable.length; entry++) {
    const returns = byteCounts[CARRIAGE_RETURN];
    lineTable[entry] = byteCounts[LINE_FEED] + returns - pairs;
    const from = entry << LINE_TABLE_SHIFT;
    const to = Math.min(text.length, (entry + 1) << LINE_TABLE_SHIFT);
    countBytes(text, from, to, byteCounts);
    if (byteCounts[CARRIAGE_RETURN] === 0) continue;
    for (let at = Math.max(from, 1); at < to; at++) {
      if (text[at] === LINE_FEED && text[at - 1] === CARRIAGE_RETURN) pairs++;
    }
  }
  return { lineTable, byteCounts };
}

function countBytes(text: Uint8Array, from: number, to: number, counts: Uint32Array): void {
  for (let at = from; at < to; at++) counts[text[at]]++;
}
