import { instantiateKernel, type Kernel, reserveMemory } from "../../ds-lib/built-files.js";
import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { CandidateChecker } from "../factors/candidate-checker.js";
import { MAX_STEPS } from "../factors/paths.js";
import { MAX_SETS, type ScanFilter, shapeOf } from "./scan-filter.js";

interface ScanKernel extends Kernel {
  markByte(text: number, length: number, bitmap: number, byte: number): void;
  markRange(text: number, length: number, bitmap: number, first: number, count: number): void;
  markSet(text: number, length: number, bitmap: number, tables: number, beyondAscii: boolean, seven: 7): void;
  andShifted(target: number, source: number, bitmap: number, shift: number, length: number): number;
  orInto(target: number, source: number, length: number): void;
  listBits(bitmap: number, length: number, list: number): number;
}

/** Text is copied into the kernel's memory this much at a time, so that the passes over it run in the cache. */
const CHUNK_BYTES = 65_536;
/** The first chunks are smaller, for a query that wants only a few matches. */
const FIRST_CHUNK_BYTES = 4096;

/** The kernel's memory. A token reaches up to MAX_STEPS each way, and the kernels round lengths up. */
const TEXT = 0;
const TEXT_BYTES = CHUNK_BYTES + 4 * MAX_STEPS;
const BITMAP_BYTES = TEXT_BYTES / 8;
const ALL_ONES = TEXT + TEXT_BYTES;
const ROW = ALL_ONES + BITMAP_BYTES;
const PASSED = ROW + BITMAP_BYTES;
const BITMAPS = PASSED + BITMAP_BYTES;
const TABLES = BITMAPS + MAX_SETS * BITMAP_BYTES;
const LIST = TABLES + 32;
const MEMORY_BYTES = LIST + 4 * (CHUNK_BYTES + 4);

/** Shared by all scans on this thread. None leaves anything in it between chunks. */
let workspace: { kernel: ScanKernel; bytes: Uint8Array; list: Uint32Array } | undefined;

function openWorkspace(): NonNullable<typeof workspace> {
  const kernel = instantiateKernel<ScanKernel>("scan");
  const memory = reserveMemory(kernel, MEMORY_BYTES);
  return { kernel, bytes: new Uint8Array(memory).fill(0xff, ALL_ONES, ROW), list: new Uint32Array(memory, LIST) };
}

/** Finds candidates by reading the text: through a SIMD filter, or without one by taking every position. */
export class Scanner {
  private readonly before: number = 0;
  private readonly after: number = 0;
  private readonly tables: (Uint8Array | undefined)[];
  private chunkBytes = FIRST_CHUNK_BYTES;

  constructor(
    private readonly filter: ScanFilter | undefined,
    private readonly checker: CandidateChecker,
  ) {
    for (const { offset } of filter?.rows.flat() ?? []) {
      this.before = Math.max(this.before, -offset);
      this.after = Math.max(this.after, offset);
    }
    this.tables = filter?.sets.map((set) => (shapeOf(set) === "table" ? nibbleTables(set) : undefined)) ?? [];
  }

  /** Checks the candidates at positions [from, to), pausing after each chunk. */
  *scan(from: number, to: number): Generator<void> {
    const { filter, checker } = this;
    for (let start = Math.max(from, checker.progress.next); start < to; ) {
      const end = Math.min(to, start + this.chunkBytes);
      this.chunkBytes = Math.min(CHUNK_BYTES, 2 * this.chunkBytes);
      if (filter === undefined) checker.checkEverything(end);
      else this.scanChunk(filter, start, end);
      yield;
      start = Math.max(end, checker.progress.next);
    }
  }

  private scanChunk({ sets, rows, lengths }: ScanFilter, start: number, end: number): void {
    workspace ??= openWorkspace();
    const { kernel, bytes, list } = workspace;
    const { before, after, checker } = this;
    const { window } = checker;
    const length = end - start;
    window.corpus.read(start - before, end + after, bytes, TEXT);

    // Sets are marked when a row first needs them: in most chunks a rare token's row is empty before its last test.
    const marked: boolean[] = [];
    let passed = false;
    for (const row of rows) {
      const target: number = passed ? ROW : PASSED;
      const survives: boolean = row.every(({ set, offset }, at) => {
        const bitmap = BITMAPS + set * BITMAP_BYTES;
        if (!marked[set]) this.mark(kernel, bytes, sets[set], this.tables[set], before + length + after, bitmap);
        marked[set] = true;
        return kernel.andShifted(target, at === 0 ? ALL_ONES : target, bitmap, before + offset, length) !== 0;
      });
      if (survives && passed) kernel.orInto(PASSED, ROW, length);
      passed ||= survives;
    }
    if (!passed) return;

    const count = kernel.listBits(PASSED, length, LIST);
    window.show(bytes, start - before - TEXT, start, end);
    checker.check({ keys: list, from: 0, to: count, base: start, tagBits: 0, lengths });
    window.clear();
  }

  private mark(
    kernel: ScanKernel,
    bytes: Uint8Array,
    set: ByteSet,
    tables: Uint8Array | undefined,
    length: number,
    bitmap: number,
  ): void {
    const { members, size } = set;
    if (tables !== undefined) {
      bytes.set(tables, TABLES);
      kernel.markSet(TEXT, length, bitmap, TABLES, members[size - 1] >= 0x80, 7);
    } else if (size === 1) kernel.markByte(TEXT, length, bitmap, members[0]);
    else kernel.markRange(TEXT, length, bitmap, members[0], size);
  }
}

function nibbleTables({ members }: ByteSet): Uint8Array {
  const tables = new Uint8Array(32);
  for (const byte of members) tables[((byte >> 7) << 4) | (byte & 15)] |= 1 << ((byte >> 4) & 7);
  return tables;
}
