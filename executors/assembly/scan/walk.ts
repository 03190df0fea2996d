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
  for (; bit < to; bit += reach) {
    const word = (inline.always(bitsFrom(bitmap, bit)) ^ flip) & mask;
    if (word !== 0) return bit + (ctz(word) as i32);
  }
  return bit;
}

/** The last set bit up to `from`. There is one. */
function seekBack(bitmap: i32, from: i32): i32 {
  let bit = from;
  let word: u64 = 0;
  for (bit += 56; word === 0; word = load<u64>(bitmap + (bit >> 3) - 7) << (7 - (bit & 7))) bit -= 56;
  return bit - (clz(word) as i32);
}

/** Where the match ends that is at `from` before `first`. `span` or more if that lies beyond the bitmaps. */
function endOfMatch(first: i32, from: i32, span: i32): i32 {
  let bit = from;
  for (let step = first; step !== 0 && bit < span; ) {
    const kind = load<i32>(step, STEP_KIND);
    const bitmap = load<i32>(step, STEP_BITMAP);
    if (kind === SEEK) {
      const flip = load<i32>(step, STEP_FLIP) as i64 as u64;
      bit = inline.always(seek(bitmap, bit, span, flip, load<u64>(step, STEP_MASK), load<i32>(step, STEP_REACH)));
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

/**
 * Reports at most `room` matches that start in [from, to), where bit 0 is at corpus position `origin`. The step `entry`
 * has the bitmap of starts. Returns the next start to try: below `to` if the room is used up or that match is too long.
 */
export function walk(entry: i32, from: i32, to: i32, span: i32, origin: f64, room: i32, overlapping: bool): i32 {
  const starts = load<i32>(entry, STEP_BITMAP);
  const first = load<i32>(entry, STEP_NEXT);
  const advance = load<i32>(entry, STEP_ADVANCE);
  let count = 0;
  let bit = from;
  while (bit < to && count < room) {
    bit = inline.always(seek(starts, bit, to, 0, -1, 56));
    if (bit >= to) {
      bit = to;
      break;
    }
    const end = inline.always(endOfMatch(first, bit + advance, span));
    if (end >= span) break;
    store<f64>(count << 3, origin + (bit as f64), POSITIONS);
    store<i32>(count << 2, end - bit, LENGTHS);
    count++;
    if (overlapping || end === bit) bit++;
    else bit = end;
  }
  found = count;
  return bit;
}
