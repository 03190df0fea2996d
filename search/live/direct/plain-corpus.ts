import { DEFAULT_BACKEND } from "../../../ds-lib/backends/registry.js";
import { mapParts, Part } from "../../../ds-lib/container/part.js";
import { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { DocumentTable, namelessDocuments } from "../../../ds-lib/corpus/document-table.js";
import { MAX_SEGMENT_BYTES, type Segment, tabulate } from "../../../ds-lib/corpus/segment.js";
import { PLAIN_TEXT_IN_MEMORY } from "../../../ds-lib/text-index/plain-text-costs.js";
import type { Costs, TextIndex } from "../../../ds-lib/text-index/text-index.js";

/** The scan's filter is chosen by the frequencies of about this many bytes. */
const SAMPLE_BYTES = 1024;

interface PlainText {
  /** Each document, followed by SEPARATOR. */
  readonly bytes: Uint8Array;
  readonly lengths: readonly number[];
  /** Whether all documents are ASCII, and whether any holds the separator. */
  readonly ascii: boolean;
  readonly straySeparators: boolean;
}

/** A corpus that can be read, and so scanned, but not looked up. It takes no time to make. */
export function plainCorpus({ bytes, lengths, ascii, straySeparators }: PlainText): CorpusIndex {
  const segments: Segment[] = [];
  for (let start = 0; start < bytes.length; start += MAX_SEGMENT_BYTES) {
    segments.push(
      plainSegment(
        new Uint8Array(bytes.buffer, bytes.byteOffset + start, Math.min(MAX_SEGMENT_BYTES, bytes.length - start)),
        ascii,
      ),
    );
  }
  const table = namelessDocuments(lengths);
  const extents = segments.map(({ index }, number) => [number, 0, index.length] as const);
  return new CorpusIndex(DEFAULT_BACKEND, segments, new DocumentTable(mapParts(table, Part.copyOf)), {
    extents,
    straySeparators,
  });
}

function plainSegment(text: Uint8Array, ascii: boolean): Segment {
  // No count is zero for a byte that may occur, since a pattern that needs an absent byte is not searched for.
  const counts = new Uint32Array(256).fill(1, 0, ascii ? 0x80 : 0x100);
  const step = Math.floor(text.length / SAMPLE_BYTES) | 1;
  for (let at = 0; at < text.length; at += step) counts[text[at]] += step;
  let lineTable: Part | undefined;
  return {
    index: new UnindexedText(text),
    byteCounts: Part.copyOf(counts),
    get lineTable() {
      lineTable ??= Part.copyOf(tabulate(text).lineTable);
      return lineTable;
    },
  };
}

class UnindexedText implements TextIndex {
  readonly length: number;
  readonly costs: Costs = { ...PLAIN_TEXT_IN_MEMORY, step: 0, locate: 0 };
  readonly readUnit = 1;
  readonly cursors = undefined;

  constructor(readonly residentText: Uint8Array) {
    this.length = residentText.length;
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    target.set(this.residentText.subarray(from, to), at);
  }

  count(literal: Uint8Array): number {
    return this.locate(literal).length;
  }

  estimate(literal: Uint8Array): number {
    return this.count(literal);
  }

  locate(literal: Uint8Array): Uint32Array {
    const text = Buffer.from(this.residentText.buffer, this.residentText.byteOffset, this.length);
    const places: number[] = [];
    for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1)) places.push(at);
    return Uint32Array.from(places);
  }
}
