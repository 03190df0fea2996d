/**
 * Locating from the suffix array at the runs' ends (the r-index: Gagie, Navarro and Prezza, 2018).
 *
 * φ maps a row's position to that of the row before. It shifts whole intervals of the text: each starts at the position
 * of a run's first row, and lands on the sample of the run before. So one position gives all those above it.
 *
 * Samples crowd together in the text, and one that has neighbours within SAMPLE_GAP is dropped with its interval
 * (the sr-index: Cobas, Gagie and Navarro, 2021). A row that needed it is fewer LF steps than that from a kept one.
 *
 *   sampled, sampledRanks   a bit for each run: whether its sample is kept, and their rank directory
 *   samples                 per such run, packed: the position of its last row
 *   intervals               ascending list: 0, then the start and the end of each kept interval
 *   landings                per kept interval, packed: where φ maps its start
 */
import type { Stored } from "../../backend-data.js";
import { AscendingList, encodeAscending } from "../../bits/ascending-list.js";
import { BitVector, rankDirectory } from "../../bits/bit-vector.js";
import { allocateBits, bitWidth, lowestBit, packedEntry, setBit, writeField } from "../../bits/words.js";
import type { Part } from "../../container/part.js";
import { inconsistent } from "./inconsistent.js";
import { MAX_RUN_ROWS, type RunLengthBwt, type Runs } from "./run-length-bwt.js";

/** Part of the format. A longer gap makes the index smaller, and the walk from a dropped sample longer. */
const SAMPLE_GAP = 16;
/** At most two samples are kept in each gap, so a sample's number is below this, and fits a double beside a position. */
const SAMPLE_NUMBERS = 2 ** 25;
/** An LF step takes about as long as this many steps of φ. */
const LF_PRICE = 4;

export function encodeSamples({ starts }: Runs, suffixes: Uint32Array): Stored<ArrayBufferView> {
  const { length } = suffixes;
  const runs = starts.length - 1;
  const positionOf = (row: number): number => (row === 0 || row > length ? length : suffixes[row - 1]);
  const runEnds = allocateBits(length + 2);
  for (let run = 0; run < runs; run++) setBit(runEnds, positionOf(starts[run + 1] - 1));
  setBit(runEnds, length + 1);
  const { kept, count } = thinOut(runEnds, length);

  const width = bitWidth(length);
  const sampled = allocateBits(runs);
  const samples = allocateBits(count * width);
  const positions = new Uint32Array(count);
  const order = new Float64Array(count);
  for (let run = 0, number = 0; run < runs; run++) {
    const position = positionOf(starts[run + 1] - 1);
    if (((kept[position >> 5] >>> position) & 1) === 0) continue;
    setBit(sampled, run);
    writeField(samples, number * width, position);
    positions[number] = position;
    order[number] = positionOf(starts[run + 1]) * SAMPLE_NUMBERS + number++;
  }
  order.sort();

  const bounds = new Uint32Array(2 * count + 1);
  const landings = allocateBits(count * width);
  for (let interval = 0; interval < count; interval++) {
    const start = Math.floor(order[interval] / SAMPLE_NUMBERS);
    const landing = positions[order[interval] - start * SAMPLE_NUMBERS];
    bounds[2 * interval + 1] = start;
    bounds[2 * interval + 2] = start + nextBit(runEnds, landing) - landing;
    writeField(landings, interval * width, landing);
  }
  const intervals = encodeAscending(bounds, length + 1);
  return {
    parts: { sampled, sampledRanks: rankDirectory(sampled), samples, intervals, landings },
    numbers: { samples: count },
  };
}

/** Keeps position 0, and each sample whose successor is more than SAMPLE_GAP past the last one kept. */
function thinOut(runEnds: Uint32Array, length: number): { kept: Uint32Array; count: number } {
  const kept = allocateBits(length + 1);
  let count = 0;
  for (let position = 0, last = -SAMPLE_GAP; position <= length; ) {
    const next = nextBit(runEnds, position);
    if (next - last > SAMPLE_GAP) {
      setBit(kept, position);
      last = position;
      count++;
    }
    position = next;
  }
  return { kept, count };
}

/** The first set bit after `bit`. There must be one. */
function nextBit(words: Uint32Array, bit: number): number {
  let index = bit >> 5;
  let word = words[index] & (-2 << bit);
  while (word === 0) word = words[++index] | 0;
  return 32 * index + lowestBit(word);
}

export class RunSamples {
  private readonly sampled: BitVector;
  private readonly samples: Part;
  private readonly intervals: AscendingList;
  private readonly landings: Part;
  private readonly width: number;

  constructor(
    private readonly bwt: RunLengthBwt,
    { parts, numbers: { length, samples } }: Stored<Part>,
  ) {
    this.sampled = new BitVector(parts.sampled, parts.sampledRanks);
    this.samples = parts.samples;
    this.intervals = new AscendingList(parts.intervals, 2 * samples + 1, length + 1);
    this.landings = parts.landings;
    this.width = bitWidth(length);
  }

  /** Writes the positions of rows [start, end), of which there is at least one, from `target[at]` on. */
  locate(start: number, end: number, target: Uint32Array, at: number): void {
    let position = this.positionOf(end - 1);
    target[at + end - 1 - start] = position;
    for (let row = end - 2; row >= start; row--) {
      position = this.positionBefore(position, row);
      target[at + row - start] = position;
    }
  }

  /** Follows LF for as long as that has cost less than φ would from the end of the row's run, then takes φ. */
  private positionOf(first: number): number {
    const { bwt } = this;
    const { starts } = bwt;
    for (let row = first, steps = 0; ; steps++) {
      const run = starts.floor(row);
      const last = starts.get(run + 1) - 1;
      if (!(last - row < MAX_RUN_ROWS)) throw inconsistent("runs' starts");
      if (last - row <= LF_PRICE * steps) {
        let position = this.walkToSample(last);
        for (let next = last - 1; next >= row; next--) position = this.positionBefore(position, next);
        return position + steps;
      }
      row = bwt.map(run, row - starts.found, bwt.heads.u8(run));
    }
  }

  /** The position of `row`, given that of the row after it. */
  private positionBefore(position: number, row: number): number {
    const bound = this.intervals.floor(position);
    if ((bound & 1) === 0) return this.walkToSample(row);
    return packedEntry(this.landings, bound >> 1, this.width) + position - this.intervals.found;
  }

  /** The position of a row that ends a run, or whose interval was dropped. */
  private walkToSample(first: number): number {
    const { bwt, sampled } = this;
    const { starts } = bwt;
    for (let row = first, steps = 0; steps < SAMPLE_GAP; steps++) {
      const run = starts.floor(row);
      if (sampled.get(run) === 1 && starts.get(run + 1) === row + 1) {
        return packedEntry(this.samples, sampled.rank(run), this.width) + steps;
      }
      row = bwt.map(run, row - starts.found, bwt.heads.u8(run));
    }
    throw inconsistent("runs and samples");
  }
}
