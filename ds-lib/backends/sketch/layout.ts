/**
 * What a segment of `sketch` stores. The kernels import this file too.
 *
 * The text is cut into blocks. Block b starts at b << shift or, if a line starts within a quarter of a block before
 * that, with the last such line. So most lines, and most matches, lie within one block.
 *
 *   packed   the blocks, each packed on its own (see assembly/sketch/codec.ts)
 *   blocks   two words for each block and for the end: its offset in `packed`, and
 *            how far before b << shift it starts, times 256, plus the byte before it
 *   rows     the filters, bit-sliced: each row has a bit for each block, and starts on a byte
 *
 * Rows 0 to 255 tell exactly which blocks hold that byte. Then come OPEN_ROW and the 1 << gramBits rows of a Bloom
 * filter with one hash, over the 3-grams and 4-grams that start in the block or within REACH bytes after it. All rows
 * take ASCII capitals as small letters.
 */

/**
 * Blocks of 16 KB. Smaller ones pack worse, and save little, since a read from the disk costs as much as unpacking.
 * A gram's row has as many bits as the block's size, so the filters take an eighth of the text.
 */
export const MAX_SHIFT = 14;
/** Blocks are smaller in a small segment, whose rows would otherwise be mostly padding. */
export const MIN_SHIFT = 5;
export const MIN_GRAM_BITS = 8;
/** A block is at most a quarter longer than 1 << shift. */
export const SLACK_SHIFT = 2;
export const MAX_BLOCK_BYTES = (1 << MAX_SHIFT) + (1 << (MAX_SHIFT - SLACK_SHIFT));

/** A string of up to this length has all its grams in the filter of the block where it starts. */
export const REACH = 64;

/** The blocks that do not end with a line feed. */
export const OPEN_ROW = 256;
export const FIRST_GRAM_ROW = 257;

/** A gram's row is the top bits of a product: its bytes as a little-endian word, times one of these. */
export const QUADGRAM_FACTOR = 0x2545f491;
/** A multiple of 256, so that the word's fourth byte has no effect. */
export const TRIGRAM_FACTOR = 0x6c8e9d00;
