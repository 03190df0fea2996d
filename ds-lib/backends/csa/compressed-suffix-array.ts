import { bitWidth } from "../../bits/words.js";
import type { ByteSet } from "../../byte-set.js";
import { BLOCK_BYTES } from "../../container/format.js";
import { mapParts, type Part } from "../../container/part.js";
import { sortSuffixes } from "../../suffix-sort/suffix-sort.js";
import { type Backend, type Costs, type Cursor, CursorTextIndex, type Stored, type Tuning } from "../../text-index.js";
import { buildBwt } from "./build-bwt.js";
import { Bwt, LANES, laneSymbol } from "./bwt.js";
import { buildSamples, Samples } from "./samples.js";

/** Nanoseconds for an LF step among many others, and for one that has to wait for the step before. */
const BATCHED_STEP = 22;
const LONE_STEP = 70;
const CURSOR_STEP = 150;

/** With fewer walks than this, keeping lanes costs more than it overlaps. */
const MIN_LANES = 3;

/** An LF step on disk fetches about three blocks, each at several times the price of a block in a long read. */
const BLOCKS_LOADED_PER_STEP = 6;

const laneRows = new Int32Array(LANES);
/** Per lane, where its result goes. */
const laneSlots = new Int32Array(LANES);

/**
 * An FM-index (Ferragina and Manzini, 2000): the text exists only as its compressed Burrows-Wheeler transform.
 *
 * Every LF step lands at a random place, which suits a disk badly. So an index on disk counts its steps, and reads
 * itself into memory once they would cost more than that does: at worst twice the time of the better choice.
 */
export class CompressedSuffixArray extends CursorTextIndex {
  readonly direction = "left";
  readonly residentText = undefined;
  readonly length: number;
  readonly readUnit: number;
  readonly costs: Costs;
  private readonly rate: number;
  private parts: Readonly<Record<string, Part>>;
  private bwt: Bwt;
  private samples: Samples;
  private onDisk: boolean;
  private stepsBeforeLoading: number;

  constructor({ parts, numbers }: Stored<Part>) {
    super();
    const { digits, nodes, roots, columns, symbols, marks, markRanks, positions, rows } = parts;
    this.parts = { digits, nodes, roots, columns, symbols, marks, markRanks, positions, rows };
    this.length = numbers.length | 0;
    this.rate = numbers.sampleRate | 0;
    this.readUnit = 1 << bitWidth(this.rate - 1);
    this.bwt = new Bwt(parts);
    this.samples = new Samples(parts, this.length, this.rate);
    this.onDisk = digits.bytes === undefined;
    const bytes = Object.values(this.parts).reduce((sum, { byteLength }) => sum + byteLength, 0);
    this.stepsBeforeLoading = Math.ceil(bytes / BLOCK_BYTES / BLOCKS_LOADED_PER_STEP);
    // These hold on disk too, for any plan long enough for them to matter.
    this.costs = {
      step: CURSOR_STEP,
      locate: (1 + this.rate / 2) * BATCHED_STEP,
      seek: 1.5 * this.readUnit * LONE_STEP,
      byte: BATCHED_STEP,
    };
  }

  root(): Cursor {
    return { start: 0, end: this.length, depth: 0, node: 0 };
  }

  extend(cursor: Cursor, bytes: Uint8Array, from: number, to: number): Cursor | undefined {
    if (from === to) return cursor;
    this.expectSteps(to - from);
    const { bwt } = this;
    let start = firstRow(cursor);
    let end = cursor.end + 1;
    for (let at = to - 1; at >= from; at--) {
      if (end - start === 1) {
        start = bwt.step(start);
        end = bwt.symbol === bytes[at] ? start + 1 : start;
      } else {
        start = bwt.mapBound(start, bytes[at]);
        end = bwt.mapBound(end, bytes[at]);
      }
      if (start === end) return undefined;
    }
    return { start: start - 1, end: end - 1, depth: cursor.depth + to - from, node: 0 };
  }

  branch(cursor: Cursor, set: ByteSet, visit: (child: Cursor, byte: number) => void): void {
    this.expectSteps(1);
    const found = this.bwt.mapRange(firstRow(cursor), cursor.end + 1, set);
    for (let at = 0; at < found.length; at += 3) {
      visit({ start: found[at + 1] - 1, end: found[at + 2] - 1, depth: cursor.depth + 1, node: 0 }, found[at]);
    }
  }

  locateRanks(start: number, end: number, target: Uint32Array, at: number): void {
    if (end - start < MIN_LANES) {
      for (let rank = start; rank < end; rank++) target[at + rank - start] = this.positionOf(rank);
      return;
    }
    this.expectSteps(((end - start) * this.rate) / 2);
    for (let first = start; first < end; first += LANES) {
      this.locateBatch(first, Math.min(LANES, end - first), target, at + first - start);
    }
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    if (from >= to) return;
    const { rate } = this;
    this.expectSteps(to - from + rate);
    // The stretches between two samples that lie wholly inside are read together, and the ragged ends alone.
    const first = Math.ceil(from / rate) | 0;
    const last = (to / rate) | 0;
    if (last - first < MIN_LANES) {
      this.readChain(from, to, target, at);
      return;
    }
    this.readChain(from, first * rate, target, at);
    for (let sample = first; sample < last; sample += LANES) {
      this.readBatch(sample, Math.min(LANES, last - sample), target, at + sample * rate - from);
    }
    this.readChain(last * rate, to, target, at + last * rate - from);
  }

  /** The suffix array's entry. */
  positionOf(rank: number): number {
    this.expectSteps(this.rate >> 1);
    const { bwt, samples } = this;
    let row = rank + 1;
    let steps = 0;
    for (; samples.marks.get(row) === 0; steps++) row = bwt.step(row);
    return samples.positionOf(row) + steps;
  }

  /** The inverse suffix array's entry; -1 for the text's length. */
  rankOf(position: number): number {
    this.expectSteps(this.rate >> 1);
    const sample = Math.ceil(position / this.rate) | 0;
    let row = this.samples.rowOf(sample);
    for (let next = Math.min(sample * this.rate, this.length); next > position; next--) row = this.bwt.step(row);
    return row - 1;
  }

  private locateBatch(firstRank: number, count: number, target: Uint32Array, at: number): void {
    const { bwt, samples } = this;
    for (let lane = 0; lane < count; lane++) {
      laneRows[lane] = firstRank + lane + 1;
      laneSlots[lane] = at + lane;
    }
    for (let walking = count, steps = 0; walking > 0; steps++) {
      let left = 0;
      for (let lane = 0; lane < walking; lane++) {
        const row = laneRows[lane];
        if (samples.marks.get(row) === 1) target[laneSlots[lane]] = samples.positionOf(row) + steps;
        else {
          laneRows[left] = row;
          laneSlots[left++] = laneSlots[lane];
        }
      }
      walking = left;
      bwt.stepAll(laneRows, walking);
    }
  }

  /** Reads the `count` stretches from sample `first` on, each backward from the sample that ends it. */
  private readBatch(first: number, count: number, target: Uint8Array, at: number): void {
    const { bwt, rate } = this;
    for (let lane = 0; lane < count; lane++) laneRows[lane] = this.samples.rowOf(first + lane + 1);
    for (let offset = rate - 1; offset >= 0; offset--) {
      bwt.stepAll(laneRows, count);
      for (let lane = 0; lane < count; lane++) target[at + lane * rate + offset] = laneSymbol(lane);
    }
  }

  private readChain(from: number, to: number, target: Uint8Array, at: number): void {
    if (from === to) return;
    let row = this.rankOf(to) + 1;
    const { bwt } = this;
    for (let offset = to - from - 1; offset >= 0; offset--) {
      row = bwt.step(row);
      target[at + offset] = bwt.symbol;
    }
  }

  private expectSteps(steps: number): void {
    if (!this.onDisk) return;
    this.stepsBeforeLoading -= steps;
    if (this.stepsBeforeLoading >= 0) return;
    this.parts = mapParts(this.parts, (part) => part.loaded());
    this.bwt = new Bwt(this.parts);
    this.samples = new Samples(this.parts, this.length, this.rate);
    this.onDisk = false;
  }
}

/** The empty string also occurs at the text's end, in row 0, and the last byte extends it from there. */
function firstRow({ start, depth }: Cursor): number {
  return depth === 0 ? 0 : start + 1;
}

export function buildCompressedSuffixArray(
  text: Uint8Array,
  suffixes: Uint32Array,
  tuning: Tuning,
): Stored<ArrayBufferView> {
  const sampleRate = tuning.sampleRate as number;
  return {
    parts: { ...buildBwt(text, suffixes), ...buildSamples(suffixes, sampleRate) },
    numbers: { length: text.length, sampleRate },
  };
}

export const compressedSuffixArray: Backend = {
  id: 5,
  name: "csa",
  suffix: ".csa",
  description: "compressed suffix array (FM-index)",
  defaults: { sampleRate: 32 },
  buildMemory: 9,
  build: (text, tuning) => buildCompressedSuffixArray(text, sortSuffixes(text), tuning),
  open: (stored) => new CompressedSuffixArray(stored),
};
