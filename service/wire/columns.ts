/** Cutting and joining the two kinds of results. */
import { LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import type { CaptureColumns, LineColumns, MatchColumns } from "./calls.js";
import { StringList } from "./string-list.js";

/** What a match, its entry, a group, a line and a document add to a reply, besides their text or name. */
export const MATCH_BYTES = 16;
export const ENTRY_BYTES = 8;
export const GROUP_BYTES = 16;
export const LINE_BYTES = 17;
export const DOCUMENT_BYTES = 24;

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
  bytes: ({ offsets, entries, captures }) =>
    MATCH_BYTES * offsets.length +
    ENTRY_BYTES * (entries?.length ?? 0) +
    (captures ? GROUP_BYTES * captures.offsets.length + captures.text.length : 0),

  slice: ({ offsets, lengths, entries, captures }, from, to) => ({
    offsets: offsets.subarray(from, to),
    lengths: lengths.subarray(from, to),
    entries: entries?.subarray(from, to),
    captures: captures && sliceCaptures(captures, from * captures.names.length, to * captures.names.length),
  }),

  shift({ offsets, captures }, base) {
    addTo(offsets, base);
    if (captures) addTo(captures.offsets, base);
  },

  join(parts) {
    const entries = parts.flatMap(({ entries }) => (entries ? [{ entries }] : []));
    const captures = parts.flatMap((part) => part.captures ?? []);
    return {
      offsets: joined(parts, "offsets"),
      lengths: joined(parts, "lengths"),
      entries: entries.length > 0 ? joined(entries, "entries") : undefined,
      captures: captures.at(0) && {
        names: captures[0].names,
        offsets: joined(captures, "offsets"),
        lengths: joined(captures, "lengths"),
        text: Buffer.concat(captures.map(({ text }) => text)),
      },
    };
  },
};

function sliceCaptures({ names, offsets, lengths, text }: CaptureColumns, from: number, to: number): CaptureColumns {
  const textBefore = (end: number): number =>
    lengths.subarray(0, end).reduce((sum, length) => sum + Math.max(length, 0), 0);
  return {
    names,
    offsets: offsets.subarray(from, to),
    lengths: lengths.subarray(from, to),
    text: text.subarray(textBefore(from), textBefore(to)),
  };
}

export const LINE_COLUMNS: Columns<LineColumns> = {
  bytes: ({ documents, offsets, text }) =>
    DOCUMENT_BYTES * documents.length + documents.bytes.length + LINE_BYTES * offsets.length + text.length,

  slice(lines, from, to) {
    const lineCounts: number[] = [];
    let last = 0;
    for (let first = 0; first < to; first += lines.lineCounts[last++]) {
      const count = Math.min(to, first + lines.lineCounts[last]) - Math.max(from, first);
      if (count > 0) lineCounts.push(count);
    }
    const kept = [last - lineCounts.length, last] as const;
    const start = skipLines(lines.text, 0, from);
    return {
      documents: lines.documents.slice(...kept),
      documentOffsets: lines.documentOffsets.subarray(...kept),
      documentLengths: lines.documentLengths.subarray(...kept),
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
    const lineCounts: number[] = [];
    let lastOffset: number | undefined;
    // The documents that each part is the first to have.
    const fresh = parts.map(({ documents, documentOffsets, documentLengths, lineCounts: counts }) => {
      // A document with a line is not empty, so no other starts where it does.
      const known = documents.length > 0 && documentOffsets[0] === lastOffset ? 1 : 0;
      if (known > 0) lineCounts[lineCounts.length - 1] += counts[0];
      for (let at = known; at < counts.length; at++) lineCounts.push(counts[at]);
      lastOffset = documentOffsets.at(-1) ?? lastOffset;
      return {
        documents: documents.slice(known),
        documentOffsets: documentOffsets.subarray(known),
        documentLengths: documentLengths.subarray(known),
      };
    });
    return {
      documents: StringList.join(fresh.map(({ documents }) => documents)),
      documentOffsets: joined(fresh, "documentOffsets"),
      documentLengths: joined(fresh, "documentLengths"),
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
