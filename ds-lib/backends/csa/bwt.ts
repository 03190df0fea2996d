import { digitAt, digitRank } from "../../bits/digit-vector.js";
import type { ByteSet } from "../../byte-set.js";
import type { Part } from "../../container/part.js";
import { ABSENT, BLOCK_ROWS, BLOCK_SHIFT, ENTRY_WORDS, START_SYMBOL } from "./bwt-layout.js";

/** Walks that advance together. Enough to keep the memory system busy, and their state stays in the first cache. */
export const LANES = 256;

/** For sets up to this size, asking for each member is quicker than finding every symbol of a range. */
const FEW_MEMBERS = 2;

/** Per lane, the tree node that it has reached; once it is done, `~symbol`. */
const links = new Int32Array(LANES);
const unfinished = new Int32Array(LANES);

/** The symbol of the row that `lane` left in the last `stepAll`. */
export function laneSymbol(lane: number): number {
  return ~links[lane];
}

/** The transform of bwt-layout.ts. */
export class Bwt {
  /** The symbol of the row that the last `step` left. */
  symbol = 0;
  private readonly digits: Part;
  private readonly nodes: Part;
  private readonly roots: Part;
  private readonly columns: Part;
  private readonly symbols: Part;
  /** The words that `symbols` has for each block. */
  private readonly stride: number;

  constructor(parts: Readonly<Record<string, Part>>) {
    this.digits = parts.digits;
    this.nodes = parts.nodes;
    this.roots = parts.roots;
    this.columns = parts.columns;
    this.symbols = parts.symbols;
    this.stride = (parts.symbols.byteLength / 4 / (parts.roots.byteLength / 4 / ENTRY_WORDS + 1)) | 0;
  }

  /** The LF mapping. */
  step(row: number): number {
    const { digits, nodes, roots } = this;
    const root = (row >> BLOCK_SHIFT) * ENTRY_WORDS;
    let place = (roots.u32(root) + (row & (BLOCK_ROWS - 1))) | 0;
    let link = roots.u32(root + 1) | 0;
    while (link >= 0) {
      const digit = digitAt(digits, place);
      const entry = link + digit * ENTRY_WORDS;
      place = (nodes.u32(entry) + digitRank(digits, place, digit)) | 0;
      link = nodes.u32(entry + 1) | 0;
    }
    this.symbol = ~link;
    return place;
  }

  /** Steps each of `rows[0, count)` in place, a tree level at a time and without branches, so cache misses overlap. */
  stepAll(rows: Int32Array, count: number): void {
    const { roots } = this;
    for (let lane = 0; lane < count; lane++) {
      const root = (rows[lane] >> BLOCK_SHIFT) * ENTRY_WORDS;
      rows[lane] = roots.u32(root) + (rows[lane] & (BLOCK_ROWS - 1));
      links[lane] = roots.u32(root + 1);
      unfinished[lane] = lane;
    }
    for (let left = count; left > 0; ) left = this.descend(rows, left);
  }

  /** Where the first occurrence of `byte` from `row` on is mapped to, or would be; 0 for a byte not in the text. */
  mapBound(row: number, byte: number): number {
    const { digits, nodes, roots, symbols } = this;
    const column = this.columns.u32(byte);
    if (column === ABSENT) return 0;
    const block = row >> BLOCK_SHIFT;
    const cell = block * this.stride + column;
    let code = symbols.u32(cell + 1);
    if (code === ABSENT) return symbols.u32(cell) | 0;
    let place = (roots.u32(block * ENTRY_WORDS) + (row & (BLOCK_ROWS - 1))) | 0;
    for (let link = roots.u32(block * ENTRY_WORDS + 1) | 0; link >= 0; code >>= 2) {
      const entry = link + (code & 3) * ENTRY_WORDS;
      place = (nodes.u32(entry) + digitRank(digits, place, code & 3)) | 0;
      link = nodes.u32(entry + 1) | 0;
    }
    return place;
  }

  /** For each member of `set` among the symbols of rows [start, end), ascending: it, and the range it maps to. */
  mapRange(start: number, end: number, set: ByteSet): number[] {
    const found: number[] = [];
    const block = start >> BLOCK_SHIFT;
    if (block === end >> BLOCK_SHIFT && set.size > FEW_MEMBERS) {
      const place = (this.roots.u32(block * ENTRY_WORDS) + (start & (BLOCK_ROWS - 1))) | 0;
      this.traverse(this.roots.u32(block * ENTRY_WORDS + 1) | 0, place, place + end - start, set.table, found);
      return found;
    }
    for (const byte of set.members) {
      const first = this.mapBound(start, byte);
      const last = this.mapBound(end, byte);
      if (first < last) found.push(byte, first, last);
    }
    return found;
  }

  /** Takes the first `count` unfinished lanes one level down, and returns how many have further to go. */
  private descend(places: Int32Array, count: number): number {
    const { digits, nodes } = this;
    // This short loop has many more misses in flight at once than the long one could.
    for (let next = 0; next < count; next++) {
      const lane = unfinished[next];
      links[lane] += digitAt(digits, places[lane]) * ENTRY_WORDS;
    }
    let left = 0;
    for (let next = 0; next < count; next++) {
      const lane = unfinished[next];
      const entry = links[lane];
      const link = nodes.u32(entry + 1) | 0;
      places[lane] = nodes.u32(entry) + digitRank(digits, places[lane], (entry >> 1) & 3);
      links[lane] = link;
      unfinished[left] = lane;
      left += ~link >>> 31;
    }
    return left;
  }

  /** Follows places [from, to) of a node down to every leaf that they reach. */
  private traverse(link: number, from: number, to: number, wanted: Uint8Array, found: number[]): void {
    const { digits, nodes } = this;
    const single = to - from === 1;
    for (let digit = single ? digitAt(digits, from) : 0, left = to - from; left > 0; digit++) {
      const before = digitRank(digits, from, digit);
      const count = single ? 1 : digitRank(digits, to, digit) - before;
      if (count === 0) continue;
      left -= count;
      const first = (nodes.u32(link + digit * ENTRY_WORDS) + before) | 0;
      const child = nodes.u32(link + digit * ENTRY_WORDS + 1) | 0;
      if (child >= 0) this.traverse(child, first, first + count, wanted, found);
      else if (~child !== START_SYMBOL && wanted[~child] === 1) insertSorted(found, ~child, first, first + count);
    }
  }
}

function insertSorted(found: number[], byte: number, start: number, end: number): void {
  let at = found.length;
  found.push(byte, start, end);
  for (; at > 0 && found[at - 3] > byte; at -= 3) {
    found[at] = found[at - 3];
    found[at + 1] = found[at - 2];
    found[at + 2] = found[at - 1];
  }
  found[at] = byte;
  found[at + 1] = start;
  found[at + 2] = end;
}
