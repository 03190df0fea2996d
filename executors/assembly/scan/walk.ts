// Follows matches through the bitmaps of a BitmapProgram. Positions are bit numbers. See scan/bitmap-program.ts.
import { LENGTHS, POSITIONS } from "../../kernel/layout";
import {
  BRANCH,
  SEEK,
  STEP_ADVANCE,
  STEP_BITMAP,
  STEP_FLIP,
  STEP_KIND,
  STEP_MASK,
  STEP_NEXT,
  STEP_OTHER,
  STEP_OTHER_ADVANCE,
  STEP_REACH,
  STEP_RUN,
} from "../../kernel/walk-layout";

let found = 0;

/** The last SEEK that went past the end of the chunk, or 0; and where it began. */
let crossing = 0;
let crossingFrom = 0;

export function crossingStep(): i32 {
  return crossing;
}

export function crossingStart(): i32 {
  return crossingFrom;
}

export function walkedCount(): i32 {
  return found;
}

/** At least 57 bits, from `bit` on. */
function bitsFrom(bitmap: i32, bit: i32): u64 {
  return load<u64>(bitmap + (bit >> 3)) >> (bit & 7);
}

/** The first bit from `from` on that differs from `flip` where `mask` looks; `to` or more if there is none before. */
function seek(bitmap: i32, from: i32, to: i32, flip: u64, mask: u64, reach: i32): i32 {
  let bit = from;
  while (bit < to) {
    const word = (inline.always(bitsFrom(bitmap, bit)) ^ flip) & mask;
    if (word !== 0) return bit + (ctz(word) as i32);
    bit += reach;
    if ((mask & 2) !== 0) return inline.always(seekFar(bitmap, bit, to, flip));
  }
  return bit;
}

/** As `seek` where every bit counts, 128 at a time. The few bits before `from` in its byte are known to be like `flip`. */
function seekFar(bitmap: i32, from: i32, to: i32, flip: u64): i32 {
  const flips = i64x2.splat(flip);
  let at = from >> 3;
  for (; at << 3 < to; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(bitmap + at), flips));
    if (differing === 0) continue;
    at += ctz(differing);
    return (at << 3) + ctz((load<u8>(bitmap + at) as i32) ^ (flip as i32));
  }
  return max(from, at << 3);
}

/** The last set bit up to `from`. There is one. */
function seekBack(bitmap: i32, from: i32): i32 {
  let bit = from;
  let word: u64 = 0;
  for (bit += 56; word === 0; word = load<u64>(bitmap + (bit >> 3) - 7) << (7 - (bit & 7))) bit -= 56;
  return bit - (clz(word) as i32);
}

/** Where the match ends that is at `from` before `first`. `span` or more if that lies beyond the bitmaps. */
function endOfMatch(first: i32, from: i32, to: i32, span: i32): i32 {
  let bit = from;
  for (let step = first; step !== 0 && bit < span; ) {
    const kind = load<i32>(step, STEP_KIND);
    const bitmap = load<i32>(step, STEP_BITMAP);
    if (kind === SEEK) {
      const flip = load<i32>(step, STEP_FLIP) as i64 as u64;
      const began = bit;
      bit = inline.always(seek(bitmap, bit, span, flip, load<u64>(step, STEP_MASK), load<i32>(step, STEP_REACH)));
      if (bit >= to && began <= to) {
        crossing = step;
        crossingFrom = began;
      }
    } else if (kind !== BRANCH) {
      const most = min(span, bit + load<i32>(step, STEP_REACH));
      const runEnd = inline.always(seek(load<i32>(step, STEP_RUN), bit, most, -1, (-1 as u64) >> 8, 56));
      bit = inline.always(seekBack(bitmap, min(most, runEnd)));
    } else if ((inline.always(bitsFrom(bitmap, bit)) & 1) === 0) {
      bit += load<i32>(step, STEP_OTHER_ADVANCE);
      step = load<i32>(step, STEP_OTHER);
      continue;
    }
    bit += load<i32>(step, STEP_ADVANCE);
    step = load<i32>(step, STEP_NEXT);
  }
  return bit;
}

/** Goes on with a match that is within the repeat of `step` at bit 1. As `endOfMatch`, or -1 if it fails after all. */
export function walkOn(step: i32, to: i32, span: i32): i32 {
  crossing = 0;
  return (load<u8>(load<i32>(step, STEP_RUN)) & 2) === 0 ? -1 : endOfMatch(step, 1, to, span);
}

function emit(count: i32, origin: f64, start: i32, end: i32): void {
  store<f64>(count << 3, origin + (start as f64), POSITIONS);
  store<i32>(count << 2, end - start, LENGTHS);
}

/**
 * For a pattern whose one step is a SEEK of single bytes, such as `\w+`: reports the matches that lie within the 56 bits
 * from `from` on, in registers. Returns the next start to try.
 */
function walkWord(starts: i32, step: i32, lead: i32, from: i32, origin: f64): i32 {
  const known = (-1 as u64) >> 8;
  const flip = load<i32>(step, STEP_FLIP) as i64 as u64;
  const stops = (inline.always(bitsFrom(load<i32>(step, STEP_BITMAP), from)) ^ flip) & known;
  const trail = load<i32>(step, STEP_ADVANCE);
  let count = found;
  let left = inline.always(bitsFrom(starts, from)) & known;
  let end = 0;
  while (left !== 0) {
    const start = ctz(left) as i32;
    const later = stops >> (start + lead);
    if (later === 0) break;
    end = start + lead + (ctz(later) as i32) + trail;
    inline.always(emit(count++, origin, from + start, from + end));
    left &= (-1 as u64) << end;
  }
  found = count;
  return from + (left !== 0 ? (ctz(left) as i32) : max(end, 56));
}

/** Whether `walkWord` suits the steps after `entry`. No match is empty, and no shift reaches 64. */
function suitsWords(entry: i32): bool {
  const step = load<i32>(entry, STEP_NEXT);
  if (step === 0 || load<i32>(step, STEP_KIND) !== SEEK || load<i32>(step, STEP_NEXT) !== 0) return false;
  const lead = load<i32>(entry, STEP_ADVANCE);
  return (load<i32>(step, STEP_MASK) & 2) !== 0 && lead > 0 && max(lead, load<i32>(step, STEP_ADVANCE)) <= 8;
}

/**
 * Reports at most `room` matches that start in [from, to), where bit 0 is at corpus position `origin`. The step `entry`
 * has the bitmap of starts. Returns the next start to try: below `to` if the room is used up or that match is too long.
 */
export function walk(entry: i32, from: i32, to: i32, span: i32, origin: f64, room: i32, overlapping: bool): i32 {
  const starts = load<i32>(entry, STEP_BITMAP);
  const first = load<i32>(entry, STEP_NEXT);
  const advance = load<i32>(entry, STEP_ADVANCE);
  const inWords = !overlapping && suitsWords(entry);
  found = 0;
  crossing = 0;
  let bit = from;
  while (bit < to && found < room) {
    if (inWords && bit + 64 <= to && found + 56 < room) {
      const reached = inline.always(walkWord(starts, first, advance, bit, origin));
      const moved = reached > bit;
      bit = reached;
      if (moved) continue;
    }
    bit = inline.always(seek(starts, bit, to, 0, -1, 56));
    if (bit >= to) {
      bit = to;
      break;
    }
    const end = inline.always(endOfMatch(first, bit + advance, to, span));
    if (end >= span) break;
    inline.always(emit(found++, origin, bit, end));
    if (end >= to) crossing = 0;
    if (overlapping || end === bit) bit++;
    else bit = end;
  }
  return bit;
}
