import { instantiateKernel, type Kernel } from "../../ds-lib/built-files.js";
import type { CorpusIndex, Extent } from "../../ds-lib/corpus/corpus-index.js";
import { Lines } from "../../ds-lib/corpus/lines.js";
import { LINE_TABLE_SHIFT } from "../../ds-lib/corpus/segment.js";
import { arenaOf } from "../../ds-lib/corpus/text-arena.js";
import { SCAN_AREA } from "../../executors/kernel/layout.js";
import { ANCHOR, ENDS, HITS, MAX_HITS, RECORD_WORDS, RECORDS, TEXT } from "./line-layout.js";
import type { Slice } from "./slices.js";

const STRETCH = 1 << LINE_TABLE_SHIFT;

/** See assembly/matching-lines.ts. */
interface LineKernel extends Kernel {
  readLines(area: number, count: number, low: number, high: number, stretch: number): number;
}

/** Whole stretches of an extent's line table, at positions [start, end), whose text the line kernel reads in place. */
export class ResidentLines {
  /** What the kernel has put out. It borrows the scanner's area, so these last until the query's next batch. */
  readonly records: Int32Array;
  readonly text: Uint8Array;
  /** The position at address 0. */
  readonly origin: number;
  private readonly hits: Int32Array;
  private readonly kernel: LineKernel;
  private readonly table: Uint32Array;
  /** What to add to the table's counts, which are the segment's own. */
  private readonly adjustment: number;

  private constructor(
    lines: Lines,
    { segment, segmentStart, start: extentStart }: Extent,
    private readonly textAddress: number,
    memory: WebAssembly.Memory,
    readonly start: number,
    readonly end: number,
  ) {
    this.kernel = instantiateKernel<LineKernel>("matching-lines", memory);
    this.hits = new Int32Array(memory.buffer, SCAN_AREA + HITS, MAX_HITS);
    this.records = new Int32Array(memory.buffer, SCAN_AREA + RECORDS, RECORD_WORDS * MAX_HITS);
    this.text = new Uint8Array(memory.buffer, SCAN_AREA + TEXT);
    this.origin = extentStart - segmentStart - textAddress;
    this.table = segment.lineTable.loaded().words as Uint32Array;
    this.adjustment = lines.endsBefore(start) - this.table[(start - extentStart + segmentStart) >> LINE_TABLE_SHIFT];
  }

  static of(lines: Lines, extent: Extent): ResidentLines | undefined {
    const text = extent.segment.index.residentText;
    const memory = text && arenaOf(text);
    const base = extent.start - extent.segmentStart;
    // Counting reads the byte before, so that must be the extent's too.
    const start = base + (extent.segmentStart & -STRETCH) + STRETCH;
    const end = base + ((extent.end - base) & -STRETCH);
    return memory && start < end ? new ResidentLines(lines, extent, text.byteOffset, memory, start, end) : undefined;
  }

  /** Reads the lines of `positions[from]` and some after it, below `to`. Returns the numbers of positions and records. */
  read(positions: Float64Array, from: number, to: number): [positions: number, records: number] {
    const { hits, origin, start, end } = this;
    let count = 0;
    for (const most = Math.min(MAX_HITS, to - from); count < most && positions[from + count] < end; count++) {
      hits[count] = positions[from + count] - origin;
    }
    return [count, this.kernel.readLines(SCAN_AREA, count, start - origin, end - origin, STRETCH)];
  }

  /** The corpus's line ends before the line whose record starts at word `record`. */
  endsBefore(record: number): number {
    const entry = (this.records[record + ANCHOR] - this.textAddress) >> LINE_TABLE_SHIFT;
    return this.adjustment + this.table[entry] + this.records[record + ENDS];
  }
}

/** What a shard keeps for finding and numbering the lines of its slice. */
export class LineNumbers {
  readonly lines: Lines;
  private readonly resident: readonly (ResidentLines | undefined)[];
  /** Line ends before each document; -1 until it is needed. Worked out at once where the text is in memory. */
  private readonly documentEnds: Float64Array;

  constructor(
    private readonly corpus: CorpusIndex,
    { from, to }: Slice,
  ) {
    const { documents, extents } = corpus;
    this.lines = new Lines(corpus);
    this.documentEnds = new Float64Array(documents.count).fill(-1);
    this.resident = extents.map((extent) => {
      const resident = extent.start < to && extent.end > from ? ResidentLines.of(this.lines, extent) : undefined;
      if (resident === undefined) return undefined;
      const last = documents.at(resident.end - 1);
      for (let document = documents.at(resident.start); document <= last; document++) this.endsBeforeDocument(document);
      return resident;
    });
  }

  endsBeforeDocument(document: number): number {
    const { documentEnds } = this;
    if (documentEnds[document] < 0)
      documentEnds[document] = this.lines.endsBefore(this.corpus.documents.start(document));
    return documentEnds[document];
  }

  residentAt(position: number): ResidentLines | undefined {
    const resident = this.resident[this.corpus.extentAt(position)];
    return resident !== undefined && position >= resident.start && position < resident.end ? resident : undefined;
  }
}
