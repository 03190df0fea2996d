/** Cutting and joining the two kinds of results. */
import { LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import type { LineColumns, MatchColumns } from "./calls.js";

/** What a match, a line and a document add to a reply, besides their text. */
export const MATCH_BYTES = 16;
export const LINE_BYTES = 17;
export const DOCUMENT_BYTES = 28;

/** By their numbers in `lineEnds`. */
export const LINE_ENDS = ["", "\n", "\r\n", "\r"] as const;

export interface Results {
  readonly offsets: Float64Array;
}

export interface Columns<T extends Results> {
  /** What the results take in a reply. */
  bytes(results: T): number;
  /** Results [from, to). */
  slice(results: T, from: number, to: number): T;
  /** Adds `base` to every offset, in place. */
  shift(results: T, base: number): void;
  join(parts: readonly T[]): T;
}

export const MATCH_COLUMNS: Columns<MatchColumns> = {
  bytes: ({ offsets }) => MATCH_BYTES * offsets.length,
  slice: ({ offsets, lengths }, from, to) => ({
    offsets: offsets.subarray(from, to),
    lengths: lengths.subarray(from, to),
  }),
  shift: ({ offsets }, base) => addTo(offsets, base),
  join: (parts) => ({ offsets: joined(parts, "offsets"), lengths: joined(parts, "lengths") }),
};

export const LINE_COLUMNS: Columns<LineColumns> = {
  bytes: ({ documents, offsets, text }) =>
    documents.reduce(
      (sum, name) => sum + DOCUMENT_BYTES + Buffer.byteLength(name),
      LINE_BYTES * offsets.length + text.length,
    ),

  slice(lines, from, to) {
    const kept: number[] = [];
    const lineCounts: number[] = [];
    for (let document = 0, first = 0; first < to; first += lines.lineCounts[document++]) {
      const count = Math.min(to, first + lines.lineCounts[document]) - Math.max(from, first);
      if (count <= 0) continue;
      kept.push(document);
      lineCounts.push(count);
    }
    const start = skipLines(lines.text, 0, from);
    return {
      documents: kept.map((document) => lines.documents[document]),
      documentOffsets: Float64Array.from(kept, (document) => lines.documentOffsets[document]),
      documentLengths: Float64Array.from(kept, (document) => lines.documentLengths[document]),
      lineCounts: new Float64Array(lineCounts),
      lineNumbers: lines.lineNumbers.subarray(from, to),
      offsets: lines.offsets.subarray(from, to),
      text: lines.text.subarray(start, skipLines(lines.text, start, to - from)),
      lineEnds: lines.lineEnds.subarray(from, to),
    };
  },

  shift({ documentOffsets, offsets }, base) {
    addTo(documentOffsets, base);
    addTo(offsets, base);
  },

  join(parts) {
    if (parts.length === 1) return parts[0];
    const documents: string[] = [];
    const documentOffsets: number[] = [];
    const documentLengths: number[] = [];
    const lineCounts: number[] = [];
    for (const part of parts) {
      part.documents.forEach((name, at) => {
        // A document with a line is not empty, so no other starts where it does.
        if (documentOffsets.at(-1) === part.documentOffsets[at])
          lineCounts[lineCounts.length - 1] += part.lineCounts[at];
        else {
          documents.push(name);
          documentOffsets.push(part.documentOffsets[at]);
          documentLengths.push(part.documentLengths[at]);
          lineCounts.push(part.lineCounts[at]);
        }
      });
    }
    return {
      documents,
      documentOffsets: new Float64Array(documentOffsets),
      documentLengths: new Float64Array(documentLengths),
      lineCounts: new Float64Array(lineCounts),
      lineNumbers: joined(parts, "lineNumbers"),
      offsets: joined(parts, "offsets"),
      text: Buffer.concat(parts.map(({ text }) => text)),
      lineEnds: Buffer.concat(parts.map(({ lineEnds }) => lineEnds)),
    };
  },
};

function skipLines(text: Buffer, from: number, count: number): number {
  let at = from;
  for (let line = 0; line < count; line++) at = text.indexOf(LINE_FEED, at) + 1;
  return at;
}

function addTo(numbers: Float64Array, amount: number): void {
  if (amount !== 0) for (let at = 0; at < numbers.length; at++) numbers[at] += amount;
}

function joined<Key extends string>(parts: readonly Readonly<Record<Key, Float64Array>>[], key: Key): Float64Array {
  if (parts.length === 1) return parts[0][key];
  const all = new Float64Array(parts.reduce((sum, part) => sum + part[key].length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part[key], at);
    at += part[key].length;
  }
  return all;
}
