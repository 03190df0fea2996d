// Line numbers, from the segments' tables of line ends per block. A CR LF pair counts at its CR.
import { countLineEnds } from "../../../../ds-lib/assembly/blocks";
import {
  BLOCK_BYTES,
  BLOCK_SHIFT,
  byteAt,
  CARRIAGE_RETURN,
  enterExtent,
  extentEnd,
  extentOrigin,
  LINE_FEED,
  textPart,
  view,
  viewEnd,
  wordIn,
} from "./text";

/** Line ends that begin in [from, to). Only the blocks at the two ends, and at seams between, are read. */
export function lineEndsIn(from: i64, to: i64): i64 {
  let count: i64 = 0;
  for (let position = from; position < to; ) {
    const first = byteAt(position);
    if (first === CARRIAGE_RETURN || (first === LINE_FEED && byteAt(position - 1) !== CARRIAGE_RETURN)) count++;
    const address = view(position);
    const stop = min(to, viewEnd);
    count += countLineEnds(address + 1, <i32>(stop - position) - 1);
    enterExtent(position);
    const blocks = <i32>((min(to, extentEnd) - stop) >> BLOCK_SHIFT);
    if (blocks > 0) {
      const entry = <i32>((stop - extentOrigin) >> BLOCK_SHIFT);
      count -= wordIn(textPart + 1, entry);
      count += wordIn(textPart + 1, entry + blocks);
    }
    position = stop + blocks * BLOCK_BYTES;
  }
  return count;
}
