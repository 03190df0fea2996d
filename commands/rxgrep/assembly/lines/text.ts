// Corpus text by position, and other stored parts, one cached block at a time.
import { stopsAt } from "../../../../ds-lib/assembly/blocks";
import { ANSWER, FIRST_TEXT, POSITIONS } from "../../kernel/layout";
import { fetchBlock, findExtent } from "./env";

export const BLOCK_SHIFT = 10;
export const BLOCK_BYTES = 1 << BLOCK_SHIFT;
export const LINE_FEED: u8 = 0x0a;
export const CARRIAGE_RETURN: u8 = 0x0d;
export const SEPARATOR: u8 = 0xff;

/** Reading across a gap of up to this many bytes is cheaper than a second read. */
const MAX_GAP = 6 * BLOCK_BYTES;
/** How far past a position its line is likely to end. */
const LIKELY_REST = 80;

export let area: usize = 0;

/** The extent that was last in view. */
let extentStart: i64 = 0;
export let extentEnd: i64 = 0;
export let extentOrigin: i64 = 0;
export let textPart = 0;

/** Positions [viewStart, viewEnd) are at addresses `position - viewOrigin`. */
let viewStart: i64 = 0;
export let viewEnd: i64 = 0;
let viewOrigin: i64 = 0;

/** The block of another part that is in view instead. */
let heldPart = -1;
let heldBlock = 0;
let heldAddress: usize = 0;

/** The position that is being worked on, and the last of those that follow it closely. */
let focus: i64 = 0;
let runEnd: i64 = 0;
let runIndex = 0;

export function useArea(address: usize): void {
  area = address;
}

/** Others have used the cache and the list of positions since the last call. */
export function begin(): void {
  viewEnd = 0;
  heldPart = -1;
  runIndex = -1;
}

export function answer(field: usize): i64 {
  return <i64>load<f64>(area + ANSWER + 8 * field);
}

export function positionAt(index: i32): i64 {
  return <i64>load<f64>(area + POSITIONS + 8 * index);
}

/** Makes the next read take in the positions that closely follow number `index`, of `count`. */
export function focusOn(index: i32, count: i32): void {
  focus = positionAt(index);
  if (index <= runIndex) return;
  runIndex = index;
  while (runIndex + 1 < count && positionAt(runIndex + 1) - positionAt(runIndex) <= MAX_GAP) runIndex++;
  runEnd = positionAt(runIndex) + LIKELY_REST;
}

export function enterExtent(position: i64): void {
  if (position >= extentStart && position < extentEnd) return;
  textPart = FIRST_TEXT + 2 * findExtent(<f64>position);
  extentStart = answer(0);
  extentEnd = answer(1);
  extentOrigin = answer(2);
}

function move(position: i64): void {
  enterExtent(position);
  const block = <i32>((position - extentOrigin) >> BLOCK_SHIFT);
  const start = extentOrigin + (block << BLOCK_SHIFT);
  const wanted = position > runEnd ? 0 : focus - position > MAX_GAP ? 1 : <i32>((runEnd - start) >> BLOCK_SHIFT) + 1;
  viewOrigin = start - fetchBlock(textPart, block, wanted);
  viewStart = max(start, extentStart);
  viewEnd = min(start + BLOCK_BYTES, extentEnd);
  heldPart = -1;
}

/** The address of the text at `position`, which goes on to `viewEnd`. */
export function view(position: i64): usize {
  if (position < viewStart || position >= viewEnd) move(position);
  return <usize>(position - viewOrigin);
}

export function byteAt(position: i64): u8 {
  return position < 0 ? SEPARATOR : load<u8>(view(position));
}

/** Whether `position` is between a CR and its LF, and so in no line. */
export function splitsPair(position: i64): bool {
  return byteAt(position) === LINE_FEED && byteAt(position - 1) === CARRIAGE_RETURN;
}

/** The address of a part's byte, which is followed by the rest of its block. */
export function addressIn(part: i32, offset: i32): usize {
  const block = offset >> BLOCK_SHIFT;
  if (part !== heldPart || block !== heldBlock) {
    heldAddress = fetchBlock(part, block, 0);
    heldPart = part;
    heldBlock = block;
    viewEnd = 0;
  }
  return heldAddress + (offset & (BLOCK_BYTES - 1));
}

export function wordIn(part: i32, index: i32): i32 {
  return load<i32>(addressIn(part, index << 2));
}

/** Where the line ends that goes on at `from`. It gives up at `limit`, and then returns that or more. */
export function lineEnd(from: i64, limit: i64): i64 {
  let position = from;
  for (; position < limit; position = viewEnd) {
    const address = view(position);
    const length = <i32>(viewEnd - position);
    for (let at = 0; at < length; at += 16) {
      const stops = stopsAt(address + at);
      if (stops !== 0 && at + ctz(stops) < length) return position + at + ctz(stops);
    }
  }
  return position;
}

/** Where the line starts that goes on at `from`. It gives up at `limit`, and then returns that or less. */
export function lineStart(from: i64, limit: i64): i64 {
  let position = from;
  for (; position > limit; position = viewStart) {
    const address = view(position - 1);
    const length = <i32>(position - viewStart);
    for (let at = 0; at < length; at += 16) {
      const stops = stopsAt(address - 15 - at) << 16;
      if (stops !== 0 && at + clz(stops) < length) return position - at - clz(stops);
    }
  }
  return position;
}

/** May write up to 15 bytes too many. */
export function copy(target: usize, source: usize, length: i32): void {
  for (let at = 0; at < length; at += 16) v128.store(target + at, v128.load(source + at));
}
