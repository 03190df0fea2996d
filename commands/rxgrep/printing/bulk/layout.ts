/** What the kernel and BulkLines agree on: addresses in the kernel's memory, and the numbers of the tables. */

/** Three doubles, in which the host describes an extent: its start, its end, and where its segment would start. */
export const EXTENT = 0;
/** Where matches start, as doubles. */
export const POSITIONS = 64;
export const MAX_POSITIONS = 2048;
/** The path of the file at hand. It starts with what all paths share. */
export const PATH = POSITIONS + 8 * MAX_POSITIONS;
export const PATH_BYTES = 8192;
/** Corpus text, with room on both sides for loads that overshoot. */
export const WINDOW = PATH + PATH_BYTES + 64;
export const WINDOW_BYTES = 1 << 15;
export const OUTPUT = WINDOW + WINDOW_BYTES + 64;
export const OUTPUT_BYTES = 1 << 16;

/** The last two are those of the extent that the host has described. */
export const DOCUMENT_ENDS = 0;
export const SOURCE_ENTRIES = 1;
export const SOURCE_PATHS = 2;
export const LINE_TABLE = 3;
export const LINE_TAILS = 4;
export const TABLES = 5;

/** Tables are read from front to back, a page at a time. Each has two pages, since a search may step back over an edge. */
export const PAGE_SHIFT = 14;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
/** A word for each page: its number in the table, or -1. */
export const PAGE_NUMBERS = OUTPUT + OUTPUT_BYTES + 64;
export const PAGES = PAGE_NUMBERS + 64;
export const MEMORY_BYTES = PAGES + 2 * TABLES * PAGE_BYTES + 64;
