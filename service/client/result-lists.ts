import { LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import type { LineColumns, MatchColumns } from "../wire/calls.js";
import { MATCH_COLUMNS } from "../wire/columns.js";
import type { RemoteLine, RemoteLines, RemoteMatches } from "./results.js";

/** Lines are decoded about this many bytes at a time: one by one is slow, and all at once may not fit in a string. */
const DECODED_BYTES = 1 << 16;

export class RemoteMatchList implements RemoteMatches {
  readonly length: number;
  readonly offsets: Float64Array;
  readonly lengths: Uint32Array;
  readonly truncated: boolean;

  constructor(pages: readonly MatchColumns[]) {
    const { offsets, lengths } = MATCH_COLUMNS.join(pages);
    this.length = offsets.length;
    this.offsets = offsets;
    this.lengths = new Uint32Array(lengths);
    this.truncated = pages.at(-1)?.nextPage !== undefined;
  }

  *[Symbol.iterator](): Iterator<{ offset: number; length: number }> {
    for (let at = 0; at < this.length; at++) yield { offset: this.offsets[at], length: this.lengths[at] };
  }
}

export class RemoteLineList implements RemoteLines {
  readonly length: number;
  readonly truncated: boolean;
  readonly #pages: readonly LineColumns[];

  constructor(pages: readonly LineColumns[]) {
    this.length = pages.reduce((sum, { offsets }) => sum + offsets.length, 0);
    this.truncated = pages.at(-1)?.nextPage !== undefined;
    this.#pages = pages;
  }

  *[Symbol.iterator](): Iterator<RemoteLine> {
    for (const { documents: names, documentOffsets, lineCounts, lineNumbers, offsets, text } of this.#pages) {
      const documents = names.decode();
      let decoded = "";
      let decodedBytes = 0;
      let next = 0;
      for (let document = 0, at = 0; document < documents.length; document++) {
        for (const stop = at + lineCounts[document]; at < stop; at++) {
          if (next === decoded.length) {
            const end = text.indexOf(LINE_FEED, Math.min(decodedBytes + DECODED_BYTES, text.length - 1)) + 1;
            decoded = text.toString("utf8", decodedBytes, end);
            decodedBytes = end;
            next = 0;
          }
          const start = next;
          next = decoded.indexOf("\n", start) + 1;
          yield {
            document: documents[document],
            line: lineNumbers[at],
            text: decoded.slice(start, next - 1),
            offset: offsets[at],
            documentOffset: offsets[at] - documentOffsets[document],
          };
        }
      }
    }
  }
}
