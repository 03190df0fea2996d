// Finds and numbers lines, as Lines does.
import { countEnds, lastEnd, nextEnd } from "../../../../../../ds-lib/assembly/line-ends";
import { LINE_TABLE_SHIFT, NO_TAIL } from "../../../../../../ds-lib/corpus/line-table-layout";
import { LINE_TABLE, LINE_TAILS } from "../../layout";
import { addressIn, wordIn } from "./tables";
import { extentEnd, extentOrigin, extentStart, findExtent, hasTails, view, windowEnd, windowStart } from "./text";

export const LINE_FEED: i8 = 0x0a;
const CARRIAGE_RETURN: i8 = 0x0d;
const STEP = 1 << LINE_TABLE_SHIFT;

/** The document at hand, and whether it may hold a CR. */
let start: i64 = 0;
let end: i64 = 0;
let mayPair = false;
/** The last position that was numbered, and its line. */
let numbered: i64 = 0;
let number: i64 = 0;

export function enterDocument(from: i64, to: i64, returns: bool): void {
  start = numbered = from;
  end = to;
  mayPair = returns;
  number = 1;
}

/** Whether `position` is between a CR and its LF, and so in no line. */
export function splitsPair(position: i64): bool {
  if (!mayPair || position <= start || position >= end) return false;
  return load<i8>(view(position)) === LINE_FEED && load<i8>(view(position - 1)) === CARRIAGE_RETURN;
}

export function lineStart(position: i64): i64 {
  for (let next = position; next > start; next = windowStart) {
    const to = view(next - 1) + 1;
    const from = to - <i32>(next - max(windowStart, start));
    const found = lastEnd(from, to, LINE_FEED, CARRIAGE_RETURN);
    if (found > from) return next - (to - found);
  }
  return start;
}

export function lineEnd(position: i64): i64 {
  for (let next = position; next < end; next = windowEnd) {
    const from = view(next);
    const to = from + <i32>(min(windowEnd, end) - next);
    const found = nextEnd(from, to, LINE_FEED, CARRIAGE_RETURN);
    if (found < to) return next + (found - from);
  }
  return end;
}

/** For ascending positions that split no pair. */
export function numberAt(position: i64): i64 {
  while (position - numbered >= 2 * STEP) {
    findExtent(numbered);
    const origin = extentOrigin;
    const stop = min(position, extentEnd);
    // Past the extent's first byte, since the corpus and the segment may disagree on what precedes that.
    const first = <i32>((numbered - origin) >> LINE_TABLE_SHIFT) + 1;
    const last = <i32>((stop - origin) >> LINE_TABLE_SHIFT);
    if (first < last) {
      const opens = hasTails && numbered === start && start > extentStart && (start - origin) % STEP !== 0;
      const tail = opens ? <i32>load<u8>(addressIn(LINE_TAILS, first - 1)) : NO_TAIL;
      number -= wordIn(LINE_TABLE, first);
      number += wordIn(LINE_TABLE, last);
      if (tail === NO_TAIL) countUpTo(origin + first * STEP);
      else number += tail;
      numbered = origin + last * STEP;
    }
    countUpTo(stop);
  }
  countUpTo(position);
  return number;
}

function countUpTo(position: i64): void {
  while (numbered < position) {
    if (splitsPair(numbered)) number--;
    const from = view(numbered);
    const length = <i32>(min(windowEnd, position) - numbered);
    number += countEnds(from, from + length, LINE_FEED, CARRIAGE_RETURN);
    numbered += length;
  }
}
