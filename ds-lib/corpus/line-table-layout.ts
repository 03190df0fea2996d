/** AssemblyScript compiles this file too. */

/** The line table has an entry for each stretch of this many bytes: one block of text on disk. */
export const LINE_TABLE_SHIFT = 10;
/** In `lineTails`: the stretch has no separator, or too many line ends after it. */
export const NO_TAIL = 255;
