/** Addresses in the memory of compiled backtrackers. The kernel (AssemblyScript) imports this file too. */

/** Words that a run leaves: where its matches end in FOUND, the first address still open, and the steps left. */
export const FOUND_END = 0;
export const NEXT = 4;
export const FUEL = 8;

/** Tables of 256 bytes. These two hold 4, the size of a list's entry, or 0. */
export const MAY_PRECEDE = 256;
export const MAY_START = 512;
export const TABLES = 768;
export const MAX_TABLES = 1020;

/** Starts are tried a chunk at a time, in a copy that has a margin on each side and then a wall of separators. */
export const CHUNK_BYTES = 1 << 15;
export const MARGIN_BEFORE = 256;
export const MARGIN_AFTER = 1024;
export const WALL = 8;
export const TEXT = 1 << 18;

/** Addresses to try, and matches as start and end. */
export const LIST = TEXT + 2 * CHUNK_BYTES;
export const FOUND = LIST + 4 * CHUNK_BYTES + 16;

/** An entry is the label to go on at, a position, and one more word. Only loops check for room. */
export const STACK = 1 << 20;
export const ENTRY_BYTES = 12;
export const STACK_LIMIT = STACK + (1 << 20);
export const MEMORY_BYTES = STACK_LIMIT + (1 << 16);
