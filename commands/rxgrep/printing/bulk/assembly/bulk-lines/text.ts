// Corpus text by position, through a window. One read takes in the lines of the matches that lie close together.
import { EXTENT, LINE_TABLE, POSITIONS, WINDOW, WINDOW_BYTES } from "../../layout";
import { enterExtent, readText } from "./env";
import { forgetTables } from "./tables";

/** Reading across a longer gap than this costs more than a second read. */
const MAX_GAP = 6 << 10;
/** How far from a match its line is likely to start and end. */
const LIKELY_REACH = 80;

/** Reads begin and end at multiples of it, in their segment. */
let unit: i64 = 1;

export let extentStart: i64 = 0;
export let extentEnd: i64 = 0;
export let extentOrigin: i64 = 0;
export let hasTails = false;

export let windowStart: i64 = 0;
export let windowEnd: i64 = 0;
/** What the last read took in beyond its unit. It doubles while the reads adjoin, as along a long line. */
let stride: i64 = 0;

/** The match that is being worked on, and the number of those that are known. */
let focus = 0;
let count = 0;

export function describeText(readUnit: i32): void {
  unit = readUnit;
  extentEnd = windowStart = windowEnd = 0;
}

export function positionAt(index: i32): i64 {
  return <i64>load<f64>(POSITIONS + 8 * index);
}

export function focusOn(index: i32, known: i32): void {
  focus = index;
  count = known;
}

export function findExtent(position: i64): void {
  if (position >= extentStart && position < extentEnd) return;
  hasTails = enterExtent(<f64>position);
  extentStart = <i64>load<f64>(EXTENT);
  extentEnd = <i64>load<f64>(EXTENT, 8);
  extentOrigin = <i64>load<f64>(EXTENT, 16);
  forgetTables(LINE_TABLE);
}

function move(position: i64): void {
  findExtent(position);
  const backward = position === windowStart - 1;
  stride = backward || position === windowEnd ? min<i64>(WINDOW_BYTES / 4, 2 * stride + unit / 4) : 0;
  let first = backward ? position - stride : position;
  let last = backward ? position + LIKELY_REACH : position + stride;
  let match = positionAt(focus);
  if (match >= position - LIKELY_REACH && match <= position + MAX_GAP) {
    first = min(first, match - LIKELY_REACH);
    for (let index = focus + 1; index < count; index++) {
      const next = positionAt(index);
      if (next - match > MAX_GAP || next - position > WINDOW_BYTES / 2) break;
      match = next;
    }
    last = max(last, match + LIKELY_REACH);
  }
  windowStart = max(extentStart, extentOrigin + ((first - extentOrigin) & -unit));
  windowEnd = min(extentEnd, extentOrigin + ((last - extentOrigin) & -unit) + unit);
  readText(<f64>windowStart, <f64>windowEnd);
}

/** The address of the text at `position`, which lies inside the corpus. The window then holds it. */
export function view(position: i64): i32 {
  if (position < windowStart || position >= windowEnd) move(position);
  return WINDOW + <i32>(position - windowStart);
}
