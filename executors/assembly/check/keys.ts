// Works on candidates alone, without an automaton.
import { GATHERED, KEYS, MAX_WINDOWS, MEMBERS, WINDOW_BYTES, WINDOWS } from "../../kernel/layout";

/** Moves `count` keys back by `shift`, and keeps those from 0 to `last`. Returns how many. */
export function keepInside(count: i32, shift: i32, last: i32): i32 {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const start = load<i32>(at << 2, KEYS) - shift;
    store<i32>(kept << 2, start, KEYS);
    kept += i32((start | (last - start)) >= 0);
  }
  return kept;
}

/** Of `count` keys, keeps those for which the byte at `base + key` is a member. Returns how many. */
export function keepMembers(count: i32, base: i32): i32 {
  // A loop of its own, so short that many of its cache misses are under way at once.
  for (let at = 0; at < count; at++) store<u8>(at, load<u8>(base + load<i32>(at << 2, KEYS)), GATHERED);
  let kept = 0;
  for (let at = 0; at < count; at++) {
    store<i32>(kept << 2, load<i32>(at << 2, KEYS), KEYS);
    kept += load<u8>(load<u8>(at, GATHERED), MEMBERS);
  }
  return kept;
}

/** A back end keeps reads of up to this many units in its cache, where whoever prints the lines will find them. */
const CACHED_UNITS = 3;

/**
 * Lists the windows of a segment's text [low, high) that hold the bytes around keys [from, to), as far as they fit in
 * the `room` at `address`. Each is whole units of `unit` bytes, a power of two. Returns how many there are.
 */
export function listWindows(
  from: i32,
  to: i32,
  before: i32,
  after: i32,
  unit: i32,
  low: i32,
  high: i32,
  address: i32,
  room: i32,
): i32 {
  let count = 0;
  let used = 0;
  for (let at = from; at < to && count < MAX_WINDOWS; count++) {
    const key = load<i32>(at << 2, KEYS);
    const start = max(low, (key - before) & -unit);
    let end = (key + after + unit - 1) & -unit;
    const last = max(end, start + CACHED_UNITS * unit);
    for (at++; at < to && load<i32>(at << 2, KEYS) - before < end; at++) {
      const further = (load<i32>(at << 2, KEYS) + after + unit - 1) & -unit;
      if (further > last) break;
      end = further;
    }
    end = min(end, high);
    if (used + end - start > room) break;
    const window = WINDOWS + count * WINDOW_BYTES;
    store<i32>(window, start);
    store<i32>(window, end, 4);
    store<i32>(window, address + used, 8);
    store<i32>(window, at, 12);
    used += end - start;
  }
  return count;
}
