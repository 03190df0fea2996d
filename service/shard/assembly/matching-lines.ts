// AssemblyScript. Finds, numbers and copies the lines of a batch of matches, for text that lies in this memory.
// Positions here are addresses. A line that is long, or touches the edge of the text or of a document, is not ordinary,
// and is left to JavaScript.
import { countLineEnds, stopsAt } from "../../../ds-lib/assembly/blocks";
import { CARRIAGE_RETURN, LINE_FEED, SEPARATOR } from "../../../ds-lib/corpus/special-bytes";
import {
  ANCHOR,
  ENDS,
  HIT,
  HITS,
  LENGTH,
  LINE_END,
  MAX_REACH,
  RECORD_WORDS,
  RECORDS,
  START,
  TEXT,
} from "../line-layout";

const CACHE_LINE = 64;
const NONE = -1;

/** The text is [low, high). The line table knows `low`, `high`, and every `stretch` bytes between them. */
let low = 0;
let high = 0;
let stretch = 0;

function startOf(hit: i32): i32 {
  for (let at = hit - 16; at >= max(low, hit - MAX_REACH); at -= 16) {
    const stops = stopsAt(at);
    if (stops === 0) continue;
    const start = at + 32 - clz(stops);
    const before: i32 = load<u8>(start - 1);
    return before === SEPARATOR || (before === CARRIAGE_RETURN && load<u8>(start) === LINE_FEED) ? NONE : start;
  }
  return NONE;
}

function endOf(hit: i32): i32 {
  for (let at = hit; at + 16 < min(high, hit + MAX_REACH); at += 16) {
    const stops = stopsAt(at);
    if (stops !== 0) return load<u8>(at + ctz(stops)) === SEPARATOR ? NONE : at + ctz(stops);
  }
  return NONE;
}

function anchorOf(address: i32): i32 {
  return low + ((address - low + (stretch >> 1)) & -stretch);
}

/** Independent reads, so that the cache misses overlap. The sum only keeps them from being optimised away. */
function fetch(area: i32, count: i32): i32 {
  let sum = 0;
  for (let at = 0; at < count; at++) {
    const hit = load<i32>(area + (at << 2), HITS);
    const stop = max(anchorOf(hit), hit) + CACHE_LINE;
    for (let next = min(anchorOf(hit), hit - CACHE_LINE); next < stop; next += CACHE_LINE) sum += load<u8>(next);
  }
  return sum;
}

/** Takes `count` ascending hits in [textLow, textHigh). Returns the number of records. */
export function readLines(area: i32, count: i32, textLow: i32, textHigh: i32, tableStretch: i32): i32 {
  low = textLow;
  high = textHigh;
  stretch = tableStretch;
  store<i32>(area, fetch(area, count), TEXT);
  let records = 0;
  let text = area + TEXT;
  let reach = 0;
  for (let at = 0; at < count; at++) {
    const hit = load<i32>(area + (at << 2), HITS);
    if (hit < reach) continue;
    const record = area + RECORDS + 4 * RECORD_WORDS * records++;
    store<i32>(record, at, 4 * HIT);
    store<i32>(record, 0, 4 * LINE_END);
    const start = startOf(hit);
    const end = start === NONE ? NONE : endOf(hit);
    if (end === NONE) continue;

    const lineEnd = load<u8>(end) === LINE_FEED ? 1 : load<u8>(end, 1) === LINE_FEED ? 2 : 3;
    const anchor = anchorOf(start);
    const ends = anchor <= start ? countLineEnds(anchor, start - anchor) : -countLineEnds(start, anchor - start);
    store<i32>(record, start, 4 * START);
    store<i32>(record, end - start, 4 * LENGTH);
    store<i32>(record, lineEnd, 4 * LINE_END);
    store<i32>(record, anchor, 4 * ANCHOR);
    store<i32>(record, ends, 4 * ENDS);
    for (let next = start; next < end; next += 16) v128.store(text + next - start, v128.load(next));
    text += end - start;
    store<u8>(text++, LINE_FEED);
    reach = end + (lineEnd === 2 ? 2 : 1);
  }
  return records;
}
