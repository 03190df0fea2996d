/** A step of a walk through bitmaps, as assembly/scan/walk.ts reads it. See `Step` in scan/bitmap-program.ts. */

/** Kinds. */
export const SEEK = 0;
export const SEEK_BACK = 1;
export const BRANCH = 2;

/** Byte offsets of words. Bitmaps and steps are addresses, and step 0 ends the match. */
export const STEP_KIND = 0;
export const STEP_BITMAP = 4;
export const STEP_NEXT = 8;
export const STEP_ADVANCE = 12;
export const STEP_OTHER = 16;
export const STEP_OTHER_ADVANCE = 20;
export const STEP_RUN = 24;
/** SEEK: -1 to look for a clear bit. */
export const STEP_FLIP = 28;
/** SEEK, two words: the bits that are a whole number of rounds on. */
export const STEP_MASK = 32;
/** SEEK: the bits that the mask covers. SEEK_BACK: the most bytes. */
export const STEP_REACH = 40;
export const STEP_BYTES = 48;
