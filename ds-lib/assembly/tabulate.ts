/** The tables that every segment has (see corpus/segment.ts). Four arrays of 256 counts lie at address 0. */
import { SEPARATOR } from "../corpus/special-bytes";
import { countLineEnds } from "./blocks";

/** Neighbouring bytes are often equal. Counting them in different arrays keeps one from waiting for the other. */
function countWord(word: u32): void {
  const first = (word << 2) & 0x3fc;
  const second = (word >>> 6) & 0x3fc;
  const third = (word >>> 14) & 0x3fc;
  const fourth = (word >>> 22) & 0x3fc;
  store<u32>(first, load<u32>(first) + 1);
  store<u32>(second, load<u32>(second, 1024) + 1, 1024);
  store<u32>(third, load<u32>(third, 2048) + 1, 2048);
  store<u32>(fourth, load<u32>(fourth, 3072) + 1, 3072);
}

export function countBytes(text: usize, length: usize): void {
  const end = text + length;
  let at = text;
  for (; at + 16 <= end; at += 16) {
    const low = load<u64>(at);
    const high = load<u64>(at, 8);
    inline.always(countWord(<u32>low));
    inline.always(countWord(<u32>(low >>> 32)));
    inline.always(countWord(<u32>high));
    inline.always(countWord(<u32>(high >>> 32)));
  }
  for (; at < end; at++) store<u32>((<u32>load<u8>(at)) << 2, load<u32>((<u32>load<u8>(at)) << 2) + 1);
}

/** Writes to `table`, for each stretch of the text, `ends` plus the line ends before it. Returns that for the end. */
export function countLines(text: usize, length: i32, stretch: i32, table: usize, ends: i32): i32 {
  for (let at = 0; at <= length; at += stretch, table += 4) {
    store<i32>(table, ends);
    ends += countLineEnds(text + at, min(stretch, length - at));
  }
  return ends;
}

/** Writes to `table`, for each whole stretch of the text, the line ends after its last separator, up to 255. */
export function countTails(text: usize, length: i32, stretch: i32, table: usize): void {
  const separators = i8x16.splat(<i8>SEPARATOR);
  for (let start = 0; start + stretch <= length; start += stretch, table++) {
    let tail = start + stretch;
    let found = 0;
    while (found === 0 && tail > start) {
      tail -= 16;
      found = i8x16.bitmask(i8x16.eq(v128.load(text + tail), separators));
    }
    tail += 32 - clz(found);
    store<u8>(table, found === 0 ? 255 : min(255, countLineEnds(text + tail, start + stretch - tail)));
  }
}
