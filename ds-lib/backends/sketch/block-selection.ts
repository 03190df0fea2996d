import type { Part } from "../../container/part.js";
import { foldCase, type GramQuery, type MatchBounds } from "../../text-index/gram-index.js";
import { BITMAPS, BITMAPS_END, readingMemory } from "./kernel.js";
import { FIRST_GRAM_ROW, OPEN_ROW, QUADGRAM_FACTOR, REACH, SLACK_SHIFT, TRIGRAM_FACTOR } from "./layout.js";
import type { Shape } from "./shape.js";

const LINE_FEED = 0x0a;
/** Bytes that most blocks hold. A match that lacks one cannot pass through such a block. 0xff ends each document. */
const COMMON_BYTES = [0xff, 0x20, 0x65, 0x74, 0x61, 0x69, 0x6f, 0x6e, 0x73, 0x2c, 0x2e, 0x30];
const MAX_BARRIERS = 4;
/** Once the options of an `or` keep this share of the blocks, the rest are not worth their rows. */
const HOPELESS_SHARE = 0.85;

/** One question to the filters of a segment. Sets of blocks are bitmaps in the kernel's memory, known by address. */
export class BlockSelection {
  private readonly memory = readingMemory();
  /** Bytes in a bitmap. */
  private readonly size: number;
  private free = BITMAPS;
  private readonly row: number;
  private readonly all: number;
  /** The blocks whose end a match can cross, and those that it can pass through. No `open` means none. */
  private open: number | undefined = undefined;
  private passable = 0;
  private steps = 0;

  constructor(
    private readonly shape: Shape,
    private readonly rows: Part,
  ) {
    const { bytes } = this.memory;
    this.size = (shape.rowBytes + 15) & -16;
    this.row = this.allocate();
    this.all = this.allocate();
    bytes.fill(0, this.row, this.free);
    bytes.fill(0xff, this.all, this.all + (shape.blocks >> 3));
    if (shape.blocks % 8 > 0) bytes[this.all + (shape.blocks >> 3)] = (1 << (shape.blocks % 8)) - 1;
  }

  /** Runs of blocks, as first and end in turn, one of which each match touches. */
  touchedBy(query: GramQuery, bounds: MatchBounds): number[] {
    this.learnReach(bounds);
    const kept = this.allocate();
    return this.keep(query, this.all, kept) === 0 ? [] : this.runsOf(kept);
  }

  /** Runs of blocks in which the literal may start. */
  startsOf(literal: Uint8Array): number[] {
    const kept = this.allocate();
    return this.keepStarts(literal.subarray(0, REACH), this.all, kept) === 0 ? [] : this.runsOf(kept);
  }

  private learnReach({ maxLength, bytes }: MatchBounds): void {
    const { kernel } = this.memory;
    const { all, size, shape } = this;
    const shortestBlock = (1 << shape.shift) - (1 << (shape.shift - SLACK_SHIFT));
    this.steps = Math.min(shape.blocks, Math.ceil(maxLength / shortestBlock));
    if (bytes.has(LINE_FEED)) this.open = all;
    else {
      const open = this.allocate();
      if (kernel.and(open, all, this.readRow(OPEN_ROW), size) === 0) return;
      this.open = open;
    }
    this.passable = all;
    if (this.steps <= 1) return;
    const lacks = (byte: number): boolean => !bytes.members.some((member) => foldCase(member) === byte);
    const barriers = bytes.has(LINE_FEED) ? COMMON_BYTES.filter(lacks).slice(0, MAX_BARRIERS) : [LINE_FEED];
    const passable = this.allocate();
    for (const byte of barriers) {
      kernel.andNot(passable, this.passable, this.readRow(byte), size);
      this.passable = passable;
    }
  }

  /**
   * Makes `kept` a part of `allowed` that each match touches, of those that lie wholly in `allowed` and satisfy the
   * query. Returns its size.
   */
  private keep(query: GramQuery, allowed: number, kept: number): number {
    const { free, size } = this;
    if (free + 3 * size > BITMAPS_END) return this.memory.kernel.and(kept, allowed, allowed, size);
    let count: number;
    if (query.kind === "or") count = this.keepAny(query.parts, allowed, kept);
    else if (query.kind !== "string") count = this.keepAll(query.parts, allowed, kept);
    else if (query.bytes.length === 2 || query.bytes.length > REACH)
      count = this.keepAll(piecesOf(query.bytes), allowed, kept);
    else count = this.keepStarts(query.bytes, allowed, kept);
    this.free = free;
    return count;
  }

  private keepAny(options: readonly GramQuery[], allowed: number, kept: number): number {
    const { kernel } = this.memory;
    const { size } = this;
    const one = this.allocate();
    const most = kernel.and(one, allowed, allowed, size);
    let count = this.keep(options[0], allowed, kept);
    for (let at = 1; at < options.length; at++) {
      if (count > HOPELESS_SHARE * most) return kernel.and(kept, allowed, allowed, size);
      if (this.keep(options[at], allowed, one) > 0) count = kernel.or(kept, kept, one, size);
    }
    return count;
  }

  /** Each part confines the match to the blocks within its reach. The part in the fewest blocks then stands for it. */
  private keepAll(parts: readonly GramQuery[], allowed: number, kept: number): number {
    const { kernel } = this.memory;
    const { size, open } = this;
    const one = this.allocate();
    const reached = this.allocate();
    const confined = this.allocate();
    let fewest = Infinity;
    for (let at = 0, within = allowed; at < parts.length && fewest > 0; at++, within = confined) {
      const count = this.keep(parts[at], within, one);
      if (count <= fewest) fewest = kernel.and(kept, one, one, size);
      if (open !== undefined) kernel.spread(reached, one, open, this.passable, this.shape.blocks, this.steps, size);
      kernel.and(confined, within, open === undefined ? one : reached, size);
      fewest = kernel.and(kept, kept, confined, size);
    }
    return fewest;
  }

  /** Makes `kept` the blocks of `allowed` in which a string of at most REACH bytes may start. */
  private keepStarts(string: Uint8Array, allowed: number, kept: number): number {
    const { kernel } = this.memory;
    let count = Infinity;
    let fruitless = 0;
    let source = allowed;
    for (const row of rowsOf(string, this.shape.gramBits)) {
      const left = kernel.and(kept, source, this.readRow(row), this.size);
      fruitless = left < count ? 0 : fruitless + 1;
      count = left;
      source = kept;
      // A row costs about as much as a block. Blocks that outlast several rows most likely hold the string.
      if (count === 0 || fruitless > count + 1) break;
    }
    return count;
  }

  private readRow(row: number): number {
    const { rowBytes } = this.shape;
    this.rows.read(row * rowBytes, (row + 1) * rowBytes, this.memory.bytes, this.row);
    return this.row;
  }

  private allocate(): number {
    this.free += this.size;
    return this.free - this.size;
  }

  private runsOf(bitmap: number): number[] {
    const { words } = this.memory;
    const edges: number[] = [];
    let carried = 0;
    for (let word = 0; word < this.size >> 2; word++) {
      const bits = words[(bitmap >> 2) + word];
      for (let changes = bits ^ ((bits << 1) | carried); changes !== 0; changes &= changes - 1) {
        edges.push(32 * word + 31 - Math.clz32(changes & -changes));
      }
      carried = bits >>> 31;
    }
    if (carried === 1) edges.push(this.shape.blocks);
    return edges;
  }
}

/** A string that is too short for a gram, or too long for one block's filter, as strings that are neither. */
function piecesOf(string: Uint8Array): GramQuery[] {
  const step = string.length === 2 ? 1 : REACH;
  const pieces: GramQuery[] = [];
  for (let at = 0; at < string.length; at += step)
    pieces.push({ kind: "string", bytes: string.subarray(at, at + step) });
  return pieces;
}

/** A query asks every segment about the same strings. */
const knownRows = new WeakMap<Uint8Array, { readonly gramBits: number; readonly rows: readonly number[] }>();

/** The rows in which a block has its bit if the string starts there. Those of grams that do not overlap come first. */
function rowsOf(string: Uint8Array, gramBits: number): readonly number[] {
  const known = knownRows.get(string);
  if (known?.gramBits === gramBits) return known.rows;
  const rows = new Set<number>();
  const add = (start: number, length: number, factor: number): void => {
    let word = 0;
    for (let at = 0; at < length; at++) word |= foldCase(string[start + at]) << (8 * at);
    rows.add(FIRST_GRAM_ROW + (Math.imul(word, factor) >>> (32 - gramBits)));
  };
  for (const phase of [0, 2, 1, 3]) {
    for (let start = string.length - 4 - phase; start >= 0; start -= 4) add(start, 4, QUADGRAM_FACTOR);
    if (string.length >= 4) add(0, 4, QUADGRAM_FACTOR);
  }
  for (let start = 0; start + 3 <= string.length; start++) add(start, 3, TRIGRAM_FACTOR);
  rows.add(foldCase(string[0]));
  const ordered = [...rows];
  knownRows.set(string, { gramBits, rows: ordered });
  return ordered;
}
