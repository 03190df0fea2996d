// AssemblyScript. Turns candidates into matches, as CandidateChecker does, for text that lies in this memory.
// Positions here are addresses. Whatever is out of the ordinary makes a kernel stop and return the candidate that it
// was at, for JavaScript to finish: a transition not yet worked out, the edge of the text, much rereading, no room.
import {
  ALL,
  BACKWARD_CLASSES,
  BACKWARD_STARTS,
  CONTEXTS,
  FORWARD_CLASSES,
  FORWARD_STARTS,
  KEYS,
  LEADING_RUN,
  LEFTMOST,
  LENGTHS,
  POSITIONS,
  SINK,
  STARTERS,
  TAG_LENGTHS,
  WINDOW_BYTES,
  WINDOWS,
} from "../kernel/layout";
import { learnLoop, skipLoop } from "./check/loops";

export { keepInside, keepMembers, listWindows } from "./check/keys";

/** As in LazyDfa, except that a state is the address of its row. */
const UNKNOWN = -1;
const MATCHED = 1;
const GIVE_UP = -1;

/** A run this short is free. Longer ones may read this many times the text that is new to them. */
const FREE_BYTES = 64;
const REREADS = 8;
/** Bytes after which the caller gets to look at the clock. */
const MAX_WORK = 1 << 22;
/** A run that is still going after this many bytes is a long one. */
const SHORT_RUN_BYTES = 12;
/** Passing over fewer bytes than this costs more than reading them would. */
const WORTH_A_SKIP = 8;
const MAX_STRETCH_BYTES = 512;
/** Candidates whose text is fetched together. */
const PREFETCHED = 64;

let report = 0;
let minPrefix = 0;
let maxPrefix = 0;
let readsBackward = false;
/** The text is [low, high), and address 0 is at corpus position `origin`. */
let low = 0;
let high = 0;
let origin: f64 = 0;
let room = 0;
let credit = 0;
let furthest = 0;
let work = 0;
/** No further match starts before this. */
let next = 0;
let found = 0;

export function describe(reportNumber: i32, least: i32, most: i32, backward: bool): void {
  report = reportNumber;
  minPrefix = least;
  maxPrefix = most;
  readsBackward = backward;
}

export function begin(textLow: i32, textHigh: i32, textOrigin: f64, from: i32, mostMatches: i32): void {
  low = textLow;
  high = textHigh;
  origin = textOrigin;
  next = from;
  room = mostMatches;
  found = 0;
  credit = 64 * FREE_BYTES;
  furthest = 0;
  work = 0;
}

export function nextStart(): i32 {
  return next;
}

export function foundCount(): i32 {
  return found;
}

function emit(start: i32, length: i32): void {
  store<f64>(found << 3, origin + (start as f64), POSITIONS);
  store<i32>(found << 2, length, LENGTHS);
  found++;
}

function step(state: i32, at: i32, classes: i32): i32 {
  return load<i32>(state + ((load<u8>(classes + load<u8>(at)) as i32) << 2));
}

/** Reports the last match from `start`. Returns where the run died, and sets `next` if it matched. */
function runLeftmost(start: i32, first: i32, stop: i32): i32 {
  let state = first;
  let last = first;
  let end = -1;
  const shortStop = min(stop, start + SHORT_RUN_BYTES);
  for (let at = start; at < shortStop; at++) {
    const transition = inline.always(step(state, at, FORWARD_CLASSES));
    // Staying in a state is a predicted branch, so within a loop no step waits for the one before.
    if (transition === last) continue;
    end = select<i32>(at - 1, end, (last & MATCHED) !== 0);
    if (transition <= MATCHED) return inline.always(endRun(start, end, at, transition));
    last = transition;
    state = transition & ~MATCHED;
  }
  return runLong(start, end, last, shortStop, stop);
}

/**
 * Goes on with a run. While it stays in one state, the bytes are passed over in bulk. Where that keeps ending early,
 * ever longer stretches are read without asking whether the state changes: in text such as DNA that cannot be predicted.
 */
function runLong(start: i32, endSoFar: i32, latest: i32, from: i32, stop: i32): i32 {
  let transition = latest;
  let end = endSoFar;
  for (let at = from, stretch = 1; at < stop; ) {
    let state = transition & ~MATCHED;
    const skipped = inline.always(skipLoop(transition, at, stop)) - at;
    at += skipped;
    if (state !== transition) end = at - 1;
    if (at < stop && inline.always(step(state, at, FORWARD_CLASSES)) === transition && load<i8>(at) >= 0) {
      inline.always(learnLoop(transition, load<u8>(at)));
    } else stretch = skipped < WORTH_A_SKIP ? min(stretch << 1, MAX_STRETCH_BYTES) : 2;
    for (const until = min(stop, at + stretch); at < until; at++) {
      transition = inline.always(step(state, at, FORWARD_CLASSES));
      if (transition <= MATCHED) return inline.always(endRun(start, end, at, transition));
      state = transition;
      if ((transition & MATCHED) !== 0) {
        end = at;
        state = transition - MATCHED;
      }
    }
  }
  return GIVE_UP;
}

/** The run from `start` has no state after the byte at `at`. Its last match before that ended at `endSoFar`, if not -1. */
function endRun(start: i32, endSoFar: i32, at: i32, transition: i32): i32 {
  if (transition === UNKNOWN) return GIVE_UP;
  const end = select<i32>(at, endSoFar, transition === MATCHED);
  if (end >= 0) {
    inline.always(emit(start, end - start));
    next = max(end, start + 1);
  }
  return at;
}

/** As `runLeftmost`, for the first non-empty match or for each. */
function runOverlapping(start: i32, first: i32, stop: i32): i32 {
  const before = found;
  let state = first;
  for (let at = start; at < stop; at++) {
    const transition = inline.always(step(state, at, FORWARD_CLASSES));
    if (transition === UNKNOWN) break;
    state = transition & ~MATCHED;
    if ((transition & MATCHED) !== 0 && at > start) {
      if (found === room) break;
      inline.always(emit(start, at - start));
      if (report !== ALL) state = 0;
    }
    if (state === 0) {
      if (found > before) next = start + 1;
      return at;
    }
  }
  found = before;
  return GIVE_UP;
}

/** Accounts for a long run. If there has been too much reading, leaves no room for another. */
function charge(start: i32, end: i32): void {
  work += end - start;
  credit += REREADS * max(0, end - max(start, furthest)) - (end - start);
  furthest = max(furthest, end);
  if (credit < 0 || work > MAX_WORK) room = found;
}

/** Tries `start`, which is `next`, and moves `next` on. */
function attempt(start: i32): bool {
  const first = load<i32>((load<u8>(load<u8>(start - 1), CONTEXTS) as i32) << 2, FORWARD_STARTS);
  if (first === UNKNOWN || start <= low || found === room) return false;
  const stop = min(high, start + MAX_WORK);
  const died =
    report === LEFTMOST ? inline.always(runLeftmost(start, first, stop)) : runOverlapping(start, first, stop);
  if (died === GIVE_UP) return false;
  if (died - start > FREE_BYTES) charge(start, died);
  if (next === start) {
    let after = start;
    while (after < died && load<u8>(load<u8>(after), LEADING_RUN) !== 0) after++;
    next = max(after, start + 1);
  }
  return true;
}

/** As `StartFinder.earliest`. */
function earliestStart(candidate: i32, floor: i32): i32 {
  let state = load<i32>(BACKWARD_STARTS);
  if (state === UNKNOWN) return GIVE_UP;
  let earliest = candidate;
  const stop = max(max(floor, low), candidate - MAX_WORK);
  for (let at = candidate - 1; at >= stop; at--) {
    const transition = inline.always(step(state, at, BACKWARD_CLASSES));
    if (transition === state + MATCHED) {
      earliest = at + 1;
      continue;
    }
    if (transition === UNKNOWN) return GIVE_UP;
    earliest = select<i32>(at + 1, earliest, (transition & MATCHED) !== 0);
    state = transition & ~MATCHED;
    if (state === 0) return earliest;
  }
  return stop === floor ? floor : GIVE_UP;
}

function checkCandidate(candidate: i32): bool {
  const latest = candidate - minPrefix;
  if (latest <= low) return false;
  if (latest < next) return true;
  let start = max(next, candidate - maxPrefix);
  if (readsBackward) start = min(latest + 1, earliestStart(candidate, start));
  if (start <= low) return false;
  for (next = start; next <= latest; ) {
    if (load<u8>(load<u8>(next), STARTERS) === 0) next++;
    else if (!inline.always(attempt(next))) return false;
  }
  return true;
}

/** Checks keys [from, to), each `(address - base) << tagBits | tag`. Returns the first that it did not finish. */
export function checkKeys(from: i32, to: i32, base: i32, tagBits: i32): i32 {
  for (let at = from; at < to; at++) {
    if (((at - from) & (PREFETCHED - 1)) === 0) {
      let sum = 0;
      for (let ahead = at, stop = min(to, at + PREFETCHED); ahead < stop; ahead++) {
        sum += load<u8>(base + (load<u32>(ahead << 2, KEYS) >> tagBits));
      }
      store<i32>(SINK, sum);
    }
    if (!inline.always(checkCandidate(base + (load<u32>(at << 2, KEYS) >> tagBits)))) return at;
  }
  return to;
}

/** As `checkKeys`, for keys that are positions, whose text is in the windows that `listWindows` has listed. */
export function checkWindows(from: i32, to: i32): i32 {
  let at = from;
  for (let window = WINDOWS; at < to; window += WINDOW_BYTES) {
    const last = load<i32>(window, 12);
    if (last <= at) continue;
    low = load<i32>(window, 8);
    const shift = low - load<i32>(window);
    high = load<i32>(window, 4) + shift;
    next += shift;
    origin -= shift as f64;
    at = checkKeys(at, last, shift, 0);
    next -= shift;
    origin += shift as f64;
    if (at < last) break;
  }
  return at;
}

/** The first set bit from `from` on; `to` or more if there is none below it. */
function nextBit(bitmap: i32, from: i32, to: i32): i32 {
  let bit = from;
  for (; bit < to; bit += 56) {
    const word = load<u64>(bitmap + (bit >> 3)) >> (bit & 7);
    if (word !== 0) return bit + (ctz(word) as i32);
  }
  return bit;
}

/** As `checkKeys`, for the addresses `base + bit` of the set bits in [from, to). */
export function checkBitmap(from: i32, to: i32, base: i32, bitmap: i32): i32 {
  for (let bit = from; bit < to; bit++) {
    // Below the text, `next` says only that it is somewhere there.
    bit = inline.always(nextBit(bitmap, next < low ? bit : max(bit, next + minPrefix - base), to));
    if (bit < to && !inline.always(checkCandidate(base + bit))) return bit;
  }
  return to;
}

/** As `checkBitmap`, where each candidate is a match of `length`. */
export function acceptBitmap(from: i32, to: i32, base: i32, bitmap: i32, length: i32): i32 {
  const stride = report === LEFTMOST ? length : 1;
  for (let bit = max(from, next - base); bit < to; bit += stride) {
    bit = inline.always(nextBit(bitmap, bit, to));
    if (bit >= to || found === room) return min(bit, to);
    inline.always(emit(base + bit, length));
    next = base + bit + stride;
  }
  return to;
}

/** Reports untagged keys four at a time, for as long as each is `stride` or more before the next. Returns how many. */
function acceptSpaced(count: i32, stride: i32): i32 {
  const base = f64x2.splat(origin);
  const lengths = i32x4.splat(load<i32>(TAG_LENGTHS));
  const strides = i32x4.splat(stride);
  let at = 0;
  for (; at + 4 < count; at += 4) {
    const starts = v128.load(at << 2, KEYS);
    if (v128.any_true(i32x4.lt_s(i32x4.sub(v128.load(at << 2, KEYS + 4), starts), strides))) break;
    v128.store(at << 3, f64x2.add(base, f64x2.convert_low_i32x4_s(starts)), POSITIONS);
    v128.store(at << 3, f64x2.add(base, f64x2.convert_low_i32x4_s(v128.load(at << 2, KEYS + 8))), POSITIONS + 16);
    v128.store(at << 2, lengths, LENGTHS);
  }
  return at;
}

/** Reports the first key of each start among `count`, whose tags give their lengths. It reads no text. */
export function acceptKeys(count: i32, tagBits: i32): void {
  const tagMask = (1 << tagBits) - 1;
  const leftmost = report === LEFTMOST;
  const base = origin;
  let free = next;
  let kept = 0;
  if (tagBits === 0 && count > 0 && load<i32>(KEYS) >= free) {
    const stride = leftmost ? load<i32>(TAG_LENGTHS) : 1;
    kept = acceptSpaced(count, stride);
    if (kept > 0) free = load<i32>((kept - 1) << 2, KEYS) + stride;
  }
  for (let at = kept; at < count; at++) {
    const key = load<u32>(at << 2, KEYS);
    const start = (key >> tagBits) as i32;
    if (start < free) continue;
    const length = load<i32>((key & tagMask) << 2, TAG_LENGTHS);
    store<f64>(kept << 3, base + (start as f64), POSITIONS);
    store<i32>(kept << 2, length, LENGTHS);
    kept++;
    free = start + select<i32>(length, 1, leftmost);
  }
  next = free;
  found = kept;
}
