import type { Stored } from "../../backend-data.js";
import type { ByteSet } from "../../byte-set.js";
import { mapParts, type Part } from "../../container/part.js";
import { sortSuffixes } from "../../suffix-sort/suffix-sort.js";
import { type Backend, type Costs, type Cursor, CursorTextIndex } from "../../text-index/text-index.js";
import { cursorAt, firstRow } from "../csa/rows.js";
import { inconsistent } from "./inconsistent.js";
import { encodePhrases, PhraseText } from "./phrase-text.js";
import { encodeRuns, findRuns, RunLengthBwt } from "./run-length-bwt.js";
import { encodeSamples, RunSamples } from "./run-samples.js";

/** These hold on disk too, for any plan long enough for them to matter. */
const COSTS: Costs = { step: 250, locate: 100, seek: 800, byte: 0.5 };

/** A step on disk fetches about three scattered blocks, which takes as long as loading this much. */
const BYTES_LOADED_PER_STEP = 6000;
/** What a read counts as, in steps: a few for the levels of copies, and one for this many bytes. */
const READ_STEPS = 2;
const BYTES_READ_PER_STEP = 1024;
/** Looking at this many runs' bytes takes about as long as asking for one member of a set. */
const RUNS_PER_MEMBER = 16;

/** What repeats across a cut is stored twice, so a segment is as large as one may be. */
const SEGMENT_BYTES = 1 << 27;
/** `csa` takes from 0.6 times the text's size, on DNA, to 0.9 times, whatever repeats. */
const MAX_WORTHWHILE_SHARE = 0.7;
/** Below this, an index is mostly its fixed tables, and its size matters to nobody. */
const MIN_JUDGED_BYTES = 1 << 16;

/** Some of a segment's parts, which are read into memory once steps on disk have cost as much as that does. */
class Loadable<Reader> {
  private reader: Reader;
  private stepsBeforeLoading: number;

  /** `own` are the parts that the reader uses. */
  constructor(
    private readonly stored: Stored<Part>,
    private readonly own: Stored<Part>["parts"],
    private readonly open: (stored: Stored<Part>) => Reader,
  ) {
    this.reader = open(stored);
    const onDisk = Object.values(own).filter(({ bytes }) => bytes === undefined);
    this.stepsBeforeLoading = Math.ceil(onDisk.reduce((sum, part) => sum + part.byteLength, 0) / BYTES_LOADED_PER_STEP);
  }

  readerFor(steps: number): Reader {
    if (this.stepsBeforeLoading > steps) this.stepsBeforeLoading -= steps;
    else if (this.stepsBeforeLoading > 0) {
      this.stepsBeforeLoading = 0;
      const { numbers } = this.stored;
      try {
        this.reader = this.open({ parts: mapParts(this.own, (part) => part.loaded()), numbers });
      } catch (error) {
        // Out of memory. Reading on demand needs none.
        if (!(error instanceof RangeError)) throw error;
      }
    }
    return this.reader;
  }
}

/** An index whose size follows what is new in the text: a run-length BWT, samples at the runs' ends, and phrases. */
class RunLengthIndex extends CursorTextIndex {
  readonly direction = "left";
  readonly residentText = undefined;
  readonly readUnit = 128;
  readonly costs = COSTS;
  readonly length: number;
  private readonly order: Loadable<{ readonly bwt: RunLengthBwt; readonly samples: RunSamples }>;
  private readonly text: Loadable<PhraseText>;

  constructor(whole: Stored<Part>) {
    super();
    const { phraseStarts, phraseSources, literals, ...others } = whole.parts;
    this.length = whole.numbers.length;
    this.order = new Loadable(whole, others, (stored) => {
      const bwt = new RunLengthBwt(stored);
      return { bwt, samples: new RunSamples(bwt, stored) };
    });
    this.text = new Loadable(whole, { phraseStarts, phraseSources, literals }, (stored) => new PhraseText(stored));
  }

  root(): Cursor {
    return { start: 0, end: this.length, depth: 0, node: 0 };
  }

  extend(cursor: Cursor, bytes: Uint8Array, from: number, to: number): Cursor | undefined {
    if (from === to) return cursor;
    const { bwt } = this.order.readerFor(to - from);
    const { starts } = bwt;
    let start = firstRow(cursor);
    let end = cursor.end + 1;
    for (let at = to - 1; at >= from; at--) {
      const byte = bytes[at];
      if (!bwt.has(byte)) return undefined;
      const run = starts.floor(start);
      const mapped = bwt.map(run, start - starts.found, byte);
      // The row without a symbol is filed under 0.
      if (byte !== 0 && end <= starts.get(run + 1)) end = bwt.heads.u8(run) === byte ? mapped + end - start : mapped;
      else end = bwt.map(starts.floor(end), end - starts.found, byte);
      start = mapped;
      if (start === end) return undefined;
      if (start > end || end > this.length + 1) throw inconsistent("runs and their targets");
    }
    return cursorAt(start, end, cursor.depth + to - from);
  }

  branch(cursor: Cursor, set: ByteSet, visit: (child: Cursor, byte: number) => void): void {
    const { bwt } = this.order.readerFor(2);
    const { starts } = bwt;
    const firstRun = starts.floor(firstRow(cursor));
    const firstOffset = firstRow(cursor) - starts.found;
    const lastRun = starts.floor(cursor.end + 1);
    const lastOffset = cursor.end + 1 - starts.found;
    const few = lastRun - firstRun < RUNS_PER_MEMBER * set.size;
    for (const byte of few ? bwt.headsAmong(firstRun, lastRun + Math.sign(lastOffset), set) : set.members) {
      if (!bwt.has(byte)) continue;
      const start = bwt.map(firstRun, firstOffset, byte);
      const end = bwt.map(lastRun, lastOffset, byte);
      if (start < end) visit(cursorAt(start, end, cursor.depth + 1), byte);
    }
  }

  locateRanks(start: number, end: number, target: Uint32Array, at: number): void {
    // Most hits of a range are copies of one place, and take the same few blocks.
    if (start < end) this.order.readerFor(16 + ((end - start) >> 2)).samples.locate(start + 1, end + 1, target, at);
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    this.text.readerFor(READ_STEPS + Math.floor((to - from) / BYTES_READ_PER_STEP)).read(from, to, target, at);
  }
}

export const runLengthIndex: Backend = {
  id: 7,
  name: "runs",
  suffix: ".runs",
  description: "run-length BWT (r-index), for repetitive collections",
  defaults: {},
  // On a text that repeats nothing. A repetitive one takes 8.
  buildMemory: 20,
  segmentBytes: SEGMENT_BYTES,
  build(text) {
    const suffixes = sortSuffixes(text);
    const runs = findRuns(text, suffixes);
    const pieces = [encodeRuns(runs), encodeSamples(runs, suffixes), encodePhrases(text)];
    return {
      parts: Object.fromEntries(pieces.flatMap(({ parts }) => Object.entries(parts))),
      numbers: Object.fromEntries(pieces.flatMap(({ numbers }) => Object.entries(numbers))),
    };
  },
  open: (stored) => new RunLengthIndex(stored),
  advise({ textBytes, indexBytes, segments }) {
    if (textBytes < MIN_JUDGED_BYTES || indexBytes <= MAX_WORTHWHILE_SHARE * textBytes) return undefined;
    const where = segments > 1 ? ` within each of its ${segments} segments` : "";
    const size = `the index is ${(indexBytes / textBytes).toFixed(2)} times its size`;
    const avoidable = segments > Math.ceil(textBytes / SEGMENT_BYTES);
    const remedy = avoidable
      ? "build it anew in fewer segments, with --force, or use -d csa"
      : "-d csa suits it better";
    return `this text repeats too little${where} for the back end runs: ${size}; ${remedy}`;
  },
};
