import { OUTPUT, OUTPUT_BYTES, PAGE_BYTES, PATH, PATH_BYTES, SOURCE_PATHS } from "../../layout";
import { isWanted, writeOutput } from "./env";
import { documentOf, endOf, entryOfDocument, flagsOf, pathStart } from "./files";
import { enterDocument, LINE_FEED, lineEnd, lineStart, numberAt, splitsPair } from "./lines";
import { addressIn } from "./tables";
import { focusOn, positionAt, view, windowEnd } from "./text";

/** A line number and its separator. */
const MAX_NUMBER_BYTES = 24;

/** The byte after each field, or -1 if the field is not printed. */
let afterPath = 0;
let afterNumber = 0;
let prefixLength = 0;
let dropped = 0;
let filtered = false;
let irregularFlags = 0;
let feedsMask = 0;
let feedsFlags = 0;
let takesReturns = false;

let documentEnd: i64 = 0;
let irregular = 0;
let pathLength = 0;
let written = 0;
let next: i64 = 0;

/**
 * Begins a run of documents. A printed path is the first `prefix` bytes at PATH, and then the stored one without its
 * first `drop`. A file is irregular if it has one of the flags `odd`, or if it may hold a CR and those are not
 * `returns` that end lines. It holds none if its flags under `mask` are `feeds`.
 */
export function describeLayout(
  path: i32,
  number: i32,
  prefix: i32,
  drop: i32,
  filters: bool,
  odd: i32,
  mask: i32,
  feeds: i32,
  returns: bool,
): void {
  afterPath = path;
  afterNumber = number;
  prefixLength = prefix;
  dropped = drop;
  filtered = filters;
  irregularFlags = odd;
  feedsMask = mask;
  feedsFlags = feeds;
  takesReturns = returns;
  documentEnd = irregular = -1;
  next = written = 0;
}

/** No match before this position is of use. */
export function printedTo(): f64 {
  return <f64>next;
}

/** The irregular document at which `print` has stopped, or -1. */
export function stoppedAt(): i32 {
  return irregular;
}

/** Returns how many of the `count` positions it dealt with: it stops after `ceiling`, and at an irregular file. */
export function print(count: i32, ceiling: f64): i32 {
  let index = 0;
  for (; index < count; index++) {
    const position = positionAt(index);
    if (position > <i64>ceiling || (position > documentEnd && !enterFile(documentOf(position)))) break;
    if (position < next) continue;
    focusOn(index, count);
    if (!splitsPair(position)) printLine(position);
  }
  flush();
  return index;
}

function enterFile(document: i32): bool {
  const start = endOf(document - 1) + 1;
  const end = endOf(document);
  if (filtered && !isWanted(document)) {
    documentEnd = end;
    next = end + 1;
    return true;
  }
  const entry = entryOfDocument();
  const flags = flagsOf(entry);
  const returns = (flags & feedsMask) !== feedsFlags;
  if ((flags & irregularFlags) !== 0 || (returns && !takesReturns) || (afterPath >= 0 && !copyPath(entry))) {
    irregular = document;
    return false;
  }
  documentEnd = end;
  enterDocument(start, end, returns);
  return true;
}

function copyPath(entry: i32): bool {
  let from = pathStart(entry) + dropped;
  const to = pathStart(entry + 1);
  if (<u32>(to - from) >= <u32>(PATH_BYTES - prefixLength - 16)) return false;
  for (pathLength = prefixLength; from < to; ) {
    const length = min(to - from, PAGE_BYTES - (from & (PAGE_BYTES - 1)));
    copy(PATH + pathLength, addressIn(SOURCE_PATHS, from), length);
    pathLength += length;
    from += length;
  }
  store<u8>(PATH + pathLength++, afterPath);
  return true;
}

function printLine(position: i64): void {
  // Before the line is looked at, so that one read takes in the start of a file and a match near it.
  const number = afterNumber < 0 ? 0 : numberAt(position);
  const start = lineStart(position);
  // Nothing follows the last line end.
  if (start === documentEnd) return;
  let end = lineEnd(position);
  if (splitsPair(end + 1)) end++;
  if (afterPath >= 0) append(PATH, pathLength);
  if (afterNumber >= 0) printNumber(number);
  for (let at = start; at < end; at = windowEnd) {
    const address = view(at);
    append(address, <i32>(min(end, windowEnd) - at));
  }
  if (written === OUTPUT_BYTES) flush();
  store<u8>(OUTPUT + written++, LINE_FEED);
  next = end + 1;
}

function printNumber(number: u64): void {
  if (written + MAX_NUMBER_BYTES > OUTPUT_BYTES) flush();
  for (let rest = number; rest > 0; rest /= 10) written++;
  let at = OUTPUT + written++;
  store<u8>(at, afterNumber);
  for (let rest = number; rest > 0; rest /= 10) store<u8>(--at, 0x30 + <u8>(rest % 10));
}

function append(source: usize, length: i32): void {
  if (written + length > OUTPUT_BYTES) flush();
  copy(OUTPUT + written, source, length);
  written += length;
}

/** It may write up to 15 bytes too many. */
function copy(target: usize, source: usize, length: i32): void {
  for (let at = 0; at < length; at += 16) v128.store(target + at, v128.load(source + at));
}

function flush(): void {
  if (written > 0) writeOutput(written);
  written = 0;
}
