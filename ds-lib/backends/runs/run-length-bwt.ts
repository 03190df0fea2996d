/**
 * The Burrows-Wheeler transform as runs of equal symbols (Mäkinen and Navarro, 2005). Row 0 is the empty suffix, and
 * row r + 1 the suffix of rank r. The row of the whole text has no symbol: it is a run of its own, filed under byte 0,
 * that LF maps to no rows.
 *
 *   runStarts    ascending list: each run's first row, then the number of rows
 *   heads        each run's byte, padded with zeros to whole blocks
 *   columns      per byte value, its number among the bytes that head a run. Any but byte 0 is absent if that is 0
 *   headRanks    per block and column, packed: the runs with a lower byte, plus those with this byte before the block
 *   runTargets   ascending list: for the runs sorted by byte, the rank that LF maps the first row to, then the length
 */
import type { Stored } from "../../backend-data.js";
import { AscendingList, encodeAscending } from "../../bits/ascending-list.js";
import { allocateBits, bitWidth, packedEntry, writeField } from "../../bits/words.js";
import type { ByteSet } from "../../byte-set.js";
import type { Part } from "../../container/part.js";
import { inconsistent } from "./inconsistent.js";

/** Longer runs are cut, which bounds the way from any row to a run's end. */
export const MAX_RUN_ROWS = 4096;

export interface Runs {
  /** Each run's first row, then the number of rows. */
  readonly starts: Uint32Array;
  readonly heads: Uint8Array;
  /** The run that is the whole text's row. */
  readonly origin: number;
}

/**
 * Reading the text at each suffix would miss the cache every time. LF maps a run to consecutive ranks, so the suffix
 * array itself shows how far a run goes on, and the text is read only at its head.
 */
export function findRuns(text: Uint8Array, suffixes: Uint32Array): Runs {
  const { length } = text;
  const rankEnds = new Uint32Array(256);
  for (let at = 0; at < length; at++) rankEnds[text[at]]++;
  const nextRanks = new Uint32Array(256);
  for (let byte = 1; byte < 256; byte++) {
    nextRanks[byte] = rankEnds[byte - 1];
    rankEnds[byte] += rankEnds[byte - 1];
  }
  // Pages that are never touched cost nothing.
  const starts = new Uint32Array(length + 2);
  const heads = new Uint8Array(length + 1);
  let count = 0;
  let origin = 0;
  for (let row = 0; row <= length; count++) {
    starts[count] = row;
    const position = row === 0 ? length : suffixes[row - 1] | 0;
    let rows = 1;
    if (position === 0) origin = count;
    else {
      const head = text[position - 1];
      const rank = nextRanks[head] | 0;
      const most = Math.min(MAX_RUN_ROWS, length + 1 - row, rankEnds[head] - rank);
      while (rows < most && suffixes[rank + rows] + 1 === suffixes[row - 1 + rows]) rows++;
      nextRanks[head] = rank + rows;
      heads[count] = head;
    }
    row += rows;
  }
  starts[count] = length + 1;
  return { starts: starts.subarray(0, count + 1), heads: heads.subarray(0, count), origin };
}

/** A block has at least twice as many runs as there are columns, so `headRanks` takes under 15 bits a run. */
function shapeOf(runs: number, columnCount: number): { blockShift: number; rankWidth: number } {
  const blockShift = Math.max(5, bitWidth(2 * columnCount - 1));
  return { blockShift, rankWidth: bitWidth(runs + (1 << blockShift)) };
}

export function encodeRuns({ starts, heads, origin }: Runs): Stored<ArrayBufferView> {
  const runs = heads.length;
  const rows = starts[runs];
  const nextRanks = new Uint32Array(257);
  for (let run = 0; run < runs; run++) nextRanks[heads[run] + 1]++;
  const columns = new Uint8Array(256);
  const alphabet: number[] = [];
  for (let byte = 0; byte < 256; byte++) {
    if (nextRanks[byte + 1] > 0) columns[byte] = alphabet.push(byte) - 1;
    nextRanks[byte + 1] += nextRanks[byte];
  }
  const { blockShift, rankWidth } = shapeOf(runs, alphabet.length);
  const blocks = (runs >> blockShift) + 1;
  const padded = new Uint8Array(blocks << blockShift);
  padded.set(heads);
  const headRanks = allocateBits((blocks + 1) * alphabet.length * rankWidth);
  const targets = new Uint32Array(runs + 1);
  for (let block = 0, bit = 0; block <= blocks; block++) {
    for (const byte of alphabet) {
      writeField(headRanks, bit, nextRanks[byte]);
      bit += rankWidth;
    }
    for (let run = block << blockShift, stop = Math.min(padded.length, run + (1 << blockShift)); run < stop; run++) {
      const rank = nextRanks[padded[run]]++;
      if (run < runs && run !== origin) targets[rank + 1] = starts[run + 1] - starts[run];
    }
  }
  for (let rank = 0; rank < runs; rank++) targets[rank + 1] += targets[rank];
  const [runStarts, runTargets] = [encodeAscending(starts, rows), encodeAscending(targets, rows)];
  return {
    parts: { runStarts, heads: padded, columns, headRanks, runTargets },
    numbers: { length: rows - 1, runs, columnCount: alphabet.length },
  };
}

export class RunLengthBwt {
  /** Its `floor` is the run that holds a row. */
  readonly starts: AscendingList;
  readonly heads: Part;
  private readonly rows: number;
  private readonly targets: AscendingList;
  private readonly columns: Part;
  private readonly headRanks: Part;
  private readonly columnCount: number;
  private readonly blockShift: number;
  private readonly rankWidth: number;

  constructor({ parts, numbers: { length, runs, columnCount } }: Stored<Part>) {
    if (!(columnCount >= 1 && columnCount <= 256)) throw inconsistent("runs and their bytes");
    this.rows = length + 1;
    this.starts = new AscendingList(parts.runStarts, runs + 1, length + 1);
    this.targets = new AscendingList(parts.runTargets, runs + 1, length + 1);
    this.heads = parts.heads;
    this.columns = parts.columns;
    this.headRanks = parts.headRanks;
    this.columnCount = columnCount;
    ({ blockShift: this.blockShift, rankWidth: this.rankWidth } = shapeOf(runs, columnCount));
  }

  has(byte: number): boolean {
    return byte === 0 || this.columns.u8(byte) !== 0;
  }

  /** The members of `set` that head one of runs [from, to), ascending. */
  headsAmong(from: number, to: number, { table }: ByteSet): number[] {
    const found: number[] = [];
    for (let run = from; run < to; run++) {
      const byte = this.heads.u8(run);
      if (table[byte] === 1 && !found.includes(byte)) found.push(byte);
    }
    return found.length > 1 ? found.sort((a, b) => a - b) : found;
  }

  /** Where LF maps the first `byte` that lies `offset` rows into `run` or later. The transform `has` the byte. */
  map(run: number, offset: number, byte: number): number {
    const row = 1 + this.targets.get(this.headRank(run, byte)) + (this.heads.u8(run) === byte ? offset : 0);
    if (row >= 1 && row <= this.rows) return row;
    throw inconsistent("runs and their targets");
  }

  /** Counts from the nearer edge of the run's block. */
  private headRank(run: number, byte: number): number {
    const { blockShift } = this;
    const block = (run + (1 << (blockShift - 1))) >> blockShift;
    const edge = block << blockShift;
    const atEdge = packedEntry(this.headRanks, block * this.columnCount + this.columns.u8(byte), this.rankWidth);
    const pattern = Math.imul(byte, 0x01010101);
    const word = run >> 2;
    const inWord = sumOfBytes(equalBytes(this.heads.u32(word), pattern) & ~(-1 << (8 * (run & 3))));
    return edge <= run
      ? atEdge + this.countInWords(edge >> 2, word, pattern) + inWord
      : atEdge - this.countInWords(word, edge >> 2, pattern) + inWord;
  }

  private countInWords(from: number, to: number, pattern: number): number {
    let lanes = 0;
    for (let word = from; word < to; word++) lanes = (lanes + equalBytes(this.heads.u32(word), pattern)) | 0;
    return sumOfBytes(lanes);
  }
}

/** A 1 in each byte at which the words agree. */
function equalBytes(word: number, pattern: number): number {
  const differing = word ^ pattern;
  return (~(((differing & 0x7f7f7f7f) + 0x7f7f7f7f) | differing) >>> 7) & 0x01010101;
}

function sumOfBytes(word: number): number {
  const pairs = (word & 0x00ff00ff) + ((word >>> 8) & 0x00ff00ff);
  return (pairs & 0xffff) + (pairs >>> 16);
}
