/** What assembly/lines.ts and LineKernel agree on. Places are offsets into the block memory's spare area. */

/** Three f64, in which the host answers the kernel's questions. */
export const ANSWER = 0;
/** The positions to work on, as f64. */
export const POSITIONS = 64;
export const MAX_POSITIONS = 4096;
/** For each gathered line, two f64: the offset just past it, and what to add to an offset in it to get a position. */
export const GATHERED_LINES = POSITIONS + 8 * MAX_POSITIONS;
/** The current file's path as it is printed. The host writes its first part. */
export const PATH = GATHERED_LINES + 16 * MAX_POSITIONS;
export const PATH_BYTES = 8192;
/** Copies run over by up to 15 bytes, so a gap follows each area that they fill. */
export const OUTPUT = PATH + PATH_BYTES + 64;
export const OUTPUT_BYTES = 65_536;
export const GATHERED = OUTPUT + OUTPUT_BYTES + 64;
export const GATHERED_BYTES = 1 << 20;
/** A line is gathered only if it reaches less far than this on both sides of its candidate. */
export const MAX_LINE_REACH = 2048;

/** The parts that the kernel reads, by number. Segment s has its text at FIRST_TEXT + 2s, and then its line table. */
export const SOURCE_ENTRIES = 0;
export const SOURCE_PATHS = 1;
export const FIRST_TEXT = 2;
