/** Addresses in an arena's scratch area. Both the kernels (AssemblyScript) and their callers import this file. */

/** Tables of 256 bytes. */
export const CONTEXTS = 0;
export const STARTERS = 256;
export const LEADING_RUN = 512;
export const FORWARD_CLASSES = 768;
export const BACKWARD_CLASSES = 1024;
export const MEMBERS = 1280;

/** Eight words each: the start state after each context. */
export const FORWARD_STARTS = 1536;
export const BACKWARD_STARTS = 1568;
/** Sixteen words: the match length for each tag. */
export const TAG_LENGTHS = 1600;
/** Where a kernel stores a value only so that the reads behind it are not optimised away. */
export const SINK = 1664;

/** Candidates going in, as words, and a byte of text for each. */
export const MAX_KEYS = 8192;
export const KEYS = 2048;
export const GATHERED = KEYS + 4 * MAX_KEYS;

/** Matches coming out: positions as doubles, lengths as words. */
export const MAX_FOUND = 8192;
export const POSITIONS = GATHERED + MAX_KEYS;
export const LENGTHS = POSITIONS + 8 * MAX_FOUND;

/** The scanner lays out its own megabyte. */
export const SCAN_AREA = 1 << 18;

/** A DFA's table, of at most 2^20 cells and one more row. */
export const DFA_BYTES = (1 << 22) + 4096;
export const FORWARD_TABLE = SCAN_AREA + (1 << 20);
export const BACKWARD_TABLE = FORWARD_TABLE + DFA_BYTES;

/** The kernels' numbers for the reports. */
export const LEFTMOST = 0;
export const STARTS = 1;
export const ALL = 2;
