/** What the line kernel (AssemblyScript) and its caller share. Both import this file. */

/** Matches in one call. The text around so many stays in the processor's cache. */
export const MAX_HITS = 256;
/** A line that reaches this far from its match, either way, is not ordinary. */
export const MAX_REACH = 1024;

/** A record's words: the number of the line's first hit, and the line's address and length. */
export const HIT = 0;
export const START = 1;
export const LENGTH = 2;
/** Its number in LINE_ENDS; 0 if the line is not ordinary, and then the record has only its HIT. */
export const LINE_END = 3;
/** The address of the nearest place that the line table knows, and the line ends from there to the line's start. */
export const ANCHOR = 4;
export const ENDS = 5;
export const RECORD_WORDS = 6;

/** In the work area, of under 600 kB: each match's address; a record for each line; the lines, each with a line feed. */
export const HITS = 0;
export const RECORDS = HITS + 4 * MAX_HITS;
export const TEXT = RECORDS + 4 * RECORD_WORDS * MAX_HITS;
