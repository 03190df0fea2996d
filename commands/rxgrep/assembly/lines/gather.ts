// Copies the lines that hold candidates end to end, each as a document of its own.
import { GATHERED, GATHERED_BYTES, GATHERED_LINES, MAX_LINE_REACH } from "../../kernel/layout";
import {
  area,
  begin,
  copy,
  focusOn,
  lineEnd,
  lineStart,
  positionAt,
  SEPARATOR,
  splitsPair,
  view,
  viewEnd,
} from "./text";

let lines = 0;

export function gatheredLines(): i32 {
  return lines;
}

/**
 * Gathers the lines of the first `count` positions, but for those below `floor`, from offset `from` (at least 1) on.
 * Returns how many positions it dealt with: it stops at a long line, and when there is no room.
 */
export function gather(count: i32, floor: f64, from: i32): i32 {
  begin();
  const text = area + GATHERED;
  store<u8>(text + from - 1, SEPARATOR);
  let offset = from;
  let next = <i64>floor;
  lines = 0;
  for (let index = 0; index < count; index++) {
    const position = positionAt(index);
    if (position < next) continue;
    focusOn(index, count);
    if (splitsPair(position)) continue;
    const end = lineEnd(position, position + MAX_LINE_REACH);
    const start = lineStart(position, max<i64>(0, position - MAX_LINE_REACH));
    if (max(end - position, position - start) >= MAX_LINE_REACH || offset + end - start >= GATHERED_BYTES) return index;
    const row = area + GATHERED_LINES + 16 * lines++;
    store<f64>(row, <f64>(start - offset), 8);
    for (let at = start; at < end; at = viewEnd) {
      const address = view(at);
      const length = <i32>(min(end, viewEnd) - at);
      copy(text + offset, address, length);
      offset += length;
    }
    store<u8>(text + offset++, SEPARATOR);
    store<f64>(row, offset);
    next = end + 1;
  }
  return count;
}
