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
/** Two vectors that V8 would rebuild in every round if they were constants: a bit for each of eight lanes, and 15s. */
export const LOOP_CONSTANTS = 1680;

/** Candidates going in, as words, and a byte of text for each. */
export const MAX_KEYS = 8192;
export const KEYS = 2048;
export const GATHERED = KEYS + 4 * MAX_KEYS;

/** Matches coming out: positions as doubles, lengths as words. */
export const MAX_FOUND = 8192;
export const POSITIONS = GATHERED + MAX_KEYS;
export const LENGTHS = POSITIONS + 8 * MAX_FOUND;

/** Copies of text around candidates, four words each: start and end in the segment, address, and end of its keys. */
export const MAX_WINDOWS = 512;
export const WINDOW_BYTES = 16;
export const WINDOWS = LENGTHS + 4 * MAX_FOUND;

/** The scanner lays out its own megabyte. It keeps nothing in the upper part, which so also holds the windows' text. */
export const SCAN_AREA = 1 << 18;
export const WINDOW_TEXT = SCAN_AREA + (1 << 17);
export const WINDOW_TEXT_BYTES = 1 << 17;

/** A DFA's table, of at most 2^20 cells and one more row. */
export const DFA_BYTES = (1 << 22) + 8192;
export const FORWARD_TABLE = SCAN_AREA + (1 << 20);
export const BACKWARD_TABLE = FORWARD_TABLE + DFA_BYTES;

/** The kernels' numbers for the reports. */
export const LEFTMOST = 0;
export const STARTS = 1;
export const ALL = 2;
