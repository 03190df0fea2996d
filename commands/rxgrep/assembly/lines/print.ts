// Prints `path:number:text` for each line that holds a position, as FileSearch and LinePrinter do.
import { OUTPUT, OUTPUT_BYTES, PATH, PATH_BYTES, SOURCE_PATHS } from "../../kernel/layout";
import { entryOf, flagsOf, pathStart } from "./entries";
import { findDocument, writeOutput } from "./env";
import { lineEndsIn } from "./numbers";
import {
  addressIn,
  answer,
  area,
  BLOCK_BYTES,
  begin,
  byteAt,
  CARRIAGE_RETURN,
  copy,
  focusOn,
  LINE_FEED,
  lineEnd,
  lineStart,
  positionAt,
  splitsPair,
  view,
  viewEnd,
} from "./text";

const COLON: u8 = 0x3a;
/** A line number and its colon. */
const MAX_NUMBER_BYTES = 24;

let withPaths = false;
let afterPath = COLON;
let withNumbers = false;

let entries = 0;
let irregularFlags = 0;
let prefixLength = 0;
let dropped = 0;

let pathLength = 0;
let written = 0;
let next: i64 = 0;

export function describeLayout(paths: bool, nullAfterPath: bool, numbers: bool): void {
  withPaths = paths;
  afterPath = nullAfterPath ? 0 : COLON;
  withNumbers = numbers;
}

/** A printed path is the first `prefix` bytes at PATH, and then the stored one without its first `drop` bytes. */
export function describePaths(entryCount: i32, irregular: i32, prefix: i32, drop: i32): void {
  entries = entryCount;
  irregularFlags = irregular;
  prefixLength = prefix;
  dropped = drop;
}

/** Just past the last line printed, or 0 if the last call printed none. */
export function printedTo(): f64 {
  return <f64>next;
}

/** Returns how many of the `count` positions it dealt with: it stops after `ceiling`, and at an irregular file. */
export function print(count: i32, ceiling: f64): i32 {
  begin();
  written = 0;
  next = 0;
  let documentStart: i64 = 0;
  let documentEnd: i64 = -1;
  // The number of the line that starts at `counted`.
  let counted: i64 = 0;
  let number: i64 = 0;
  let index = 0;
  for (; index < count; index++) {
    const position = positionAt(index);
    if (position > <i64>ceiling) break;
    if (position < next) continue;
    focusOn(index, count);
    if (position > documentEnd) {
      if (!enterFile(findDocument(<f64>position))) break;
      documentStart = counted = answer(0);
      documentEnd = answer(1);
      number = 1;
    }
    // Before the line is looked at, so that one read takes in the start of a file and a match near it.
    if (withNumbers) number += lineEndsIn(counted, position);
    counted = position;
    if (splitsPair(position)) continue;
    const start = lineStart(position, documentStart);
    // Nothing follows the last line end.
    if (start === documentEnd) continue;
    let end = lineEnd(position, documentEnd);
    const endsInPair = byteAt(end) === CARRIAGE_RETURN && byteAt(end + 1) === LINE_FEED;
    if (endsInPair) end++;
    printFields(number);
    printText(start, end);
    next = end + 1;
  }
  flush();
  return index;
}

function enterFile(document: i32): bool {
  const entry = entryOf(document, entries);
  if ((flagsOf(entry) & irregularFlags) !== 0) return false;
  if (!withPaths) return true;
  let from = pathStart(entry) + dropped;
  const to = pathStart(entry + 1);
  if (prefixLength + max(0, to - from) >= PATH_BYTES) return false;
  for (pathLength = prefixLength; from < to; ) {
    const length = min(to - from, BLOCK_BYTES - (from % BLOCK_BYTES));
    copy(area + PATH + pathLength, addressIn(SOURCE_PATHS, from), length);
    pathLength += length;
    from += length;
  }
  store<u8>(area + PATH + pathLength++, afterPath);
  return true;
}

function printFields(number: i64): void {
  if (withPaths) append(area + PATH, pathLength);
  if (!withNumbers) return;
  if (written + MAX_NUMBER_BYTES > OUTPUT_BYTES) flush();
  for (let bound: i64 = 1; bound <= number; bound *= 10) written++;
  let at = area + OUTPUT + written++;
  store<u8>(at, COLON);
  for (let rest = <u64>number; rest > 0; rest /= 10) store<u8>(--at, 0x30 + <u8>(rest % 10));
}

function printText(start: i64, end: i64): void {
  for (let position = start; position < end; position = viewEnd) {
    const address = view(position);
    append(address, <i32>(min(end, viewEnd) - position));
  }
  if (written === OUTPUT_BYTES) flush();
  store<u8>(area + OUTPUT + written++, LINE_FEED);
}

function append(source: usize, length: i32): void {
  if (written + length > OUTPUT_BYTES) flush();
  copy(area + OUTPUT + written, source, length);
  written += length;
}

function flush(): void {
  if (written > 0) writeOutput(written);
  written = 0;
}
