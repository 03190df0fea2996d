import { EntryFlag } from "../../../construct/records/source-table.js";
import { instantiateKernel, type Kernel } from "../../../ds-lib/built-files.js";
import { blockMemory, SPARE } from "../../../ds-lib/container/block-memory.js";
import { BlockReader, StoredPart } from "../../../ds-lib/container/block-reader.js";
import type { Output } from "../printing/output.js";
import type { Layout } from "../settings.js";
import type { OpenIndex } from "../sources/target.js";
import * as layout from "./layout.js";

/** See assembly/lines.ts. */
interface Exports extends Kernel {
  useArea(address: number): void;
  gather(count: number, floor: number, from: number): number;
  gatheredLines(): number;
  describeLayout(paths: boolean, nullAfterPath: boolean, numbers: boolean): void;
  describePaths(entryCount: number, irregular: number, prefix: number, drop: number): void;
  print(count: number, ceiling: number): number;
  printedTo(): number;
}

/** A path is printed as `prefix`, and then the stored one without its first `drop` bytes. */
export interface PathRule {
  readonly prefix: Uint8Array;
  readonly drop: number;
}

/** Calls assembly/lines.ts on one index. All kernels share their arrays, so none counts on finding them unchanged. */
export class LineKernel {
  /** Ascending corpus positions: the input of `gather` and `print`. */
  readonly positions: Float64Array;
  /** What `gather` writes: the text, and the rows that layout.ts describes. */
  readonly gathered: Uint8Array;
  readonly rows: Float64Array;
  private readonly exports: Exports;
  private readonly bytes: Uint8Array;
  private output: Output | undefined = undefined;

  /** It reads plain text, in which the separator's byte always ends a document. */
  static suits({ file: { manifest } }: OpenIndex): boolean {
    return !manifest.straySeparators && manifest.segments.every(({ parts }) => "text" in parts);
  }

  constructor(private readonly index: OpenIndex) {
    const { kernel, bytes } = blockMemory();
    const { buffer } = bytes;
    this.bytes = bytes;
    this.positions = new Float64Array(buffer, SPARE + layout.POSITIONS, layout.MAX_POSITIONS);
    this.rows = new Float64Array(buffer, SPARE + layout.GATHERED_LINES, 2 * layout.MAX_POSITIONS);
    this.gathered = new Uint8Array(buffer, SPARE + layout.GATHERED, layout.GATHERED_BYTES);
    this.exports = instantiateKernel<Exports>("lines", kernel.memory, this.host());
    this.exports.useArea(SPARE);
  }

  /** Gathers lines from offset `from` on. `taken` is less than `count` at a long line, or when there is no room. */
  gather(count: number, floor: number, from: number): { taken: number; lines: number } {
    return { taken: this.exports.gather(count, floor, from), lines: this.exports.gatheredLines() };
  }

  /**
   * Prints the lines of the positions up to `ceiling`. It stops at a binary or FASTA file, or at a very long path.
   * `next` is just past the last line printed, and 0 if there was none.
   */
  print(
    count: number,
    ceiling: number,
    rule: PathRule,
    style: Layout,
    output: Output,
  ): { taken: number; next: number } {
    const { exports } = this;
    this.output = output;
    this.bytes.set(rule.prefix.subarray(0, layout.PATH_BYTES), SPARE + layout.PATH);
    exports.describePaths(this.index.table.count, EntryFlag.binary | EntryFlag.fasta, rule.prefix.length, rule.drop);
    exports.describeLayout(style.paths, style.nullAfterPath, style.lineNumbers);
    return { taken: exports.print(count, ceiling), next: exports.printedTo() };
  }

  /** See assembly/lines/env.ts. */
  private host() {
    const { file, corpus } = this.index;
    const { parts, segments, extents } = file.manifest;
    const { documents } = corpus;
    const reader = new BlockReader(file.path, file.descriptor);
    const stored = [parts.sourceEntries, parts.sourcePaths]
      .concat(segments.flatMap(({ parts }) => [parts.text, parts.lineTable]))
      .map((place) => new StoredPart(place[0], place[1]));
    const answer = new Float64Array(this.bytes.buffer, SPARE + layout.ANSWER, 3);
    return {
      fetchBlock: (part: number, block: number, count: number): number => reader.fetch(stored[part], block, count),
      findExtent(position: number): number {
        const number = corpus.extentAt(position);
        const { start, end, segmentStart } = corpus.extents[number];
        answer.set([start, end, start - segmentStart]);
        return extents[number][0];
      },
      findDocument(position: number): number {
        const document = documents.at(position);
        answer[0] = documents.start(document);
        answer[1] = documents.end(document);
        return document;
      },
      writeOutput: (length: number): void =>
        this.output?.bytes(this.bytes, SPARE + layout.OUTPUT, SPARE + layout.OUTPUT + length),
    };
  }
}
