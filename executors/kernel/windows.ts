import type { Extent } from "../../ds-lib/corpus/corpus-index.js";
import { WINDOW_BYTES, WINDOW_TEXT, WINDOW_TEXT_BYTES, WINDOWS } from "./layout.js";
import type { Workspace } from "./workspace.js";

/**
 * Copies the text around the workspace's keys [from, to), which are positions in the segment of `extent`, for
 * `checkWindows`. Returns the end of the keys for which there was room.
 */
export function copyWindows(
  { check, words, bytes }: Workspace,
  { segment: { index }, segmentStart, start, end }: Extent,
  from: number,
  to: number,
  before: number,
  after: number,
): number {
  const high = segmentStart + end - start;
  const { readUnit } = index;
  const count = check.listWindows(
    from,
    to,
    before,
    after,
    readUnit,
    segmentStart,
    high,
    WINDOW_TEXT,
    WINDOW_TEXT_BYTES,
  );
  const last = (WINDOWS + count * WINDOW_BYTES) >> 2;
  for (let at = WINDOWS >> 2; at < last; at += WINDOW_BYTES >> 2)
    index.read(words[at], words[at + 1], bytes, words[at + 2]);
  return count > 0 ? words[last - 1] : from;
}
