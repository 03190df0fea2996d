import type { Stats } from "node:fs";

/**
 * What shows, without reading it, that a file is as it was. Any write moves the change time, which unlike the
 * modification time cannot be set back. Stamps that differ prove nothing: a copied tree has new ones.
 */
export type Stamp = readonly [size: number, modified: number, changed: number, inode: number];

export const STAMP_FIELDS = 4;

/** No file has this change time, so the content must be compared. */
const UNTRUSTED = -1;
export const NO_STAMP: Stamp = [0, 0, UNTRUSTED, 0];

/** File times advance in steps: the kernel's tick, or up to 2 s where they have no fraction of a second. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/**
 * To be called before the file is read. A file that changed within the current step could change again and keep
 * its times (Git's "racy" case), so its stamp matches nothing.
 */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: Stats, now = Date.now()): Stamp {
  const settled = now - ctimeMs > (ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS);
  return [size, mtimeMs, settled ? ctimeMs : UNTRUSTED, ino];
}

/** Whether `stats` agree with the stamp at `stamps[at]`. */
export function matchesStamp(stats: Stats, stamps: ArrayLike<number>, at: number): boolean {
  return (
    stats.size === stamps[at] &&
    stats.mtimeMs === stamps[at + 1] &&
    stats.ctimeMs === stamps[at + 2] &&
    stats.ino === stamps[at + 3]
  );
}
