/**
 * How the Burrows-Wheeler transform is stored. *Row* 0 is the empty suffix, and row r + 1 the suffix of rank r. A row's
 * *symbol* is the byte before its suffix, and the LF mapping leads to the row of the suffix that starts there.
 *
 * The rows are cut into blocks, and each block has a wavelet tree of its own, shaped by a base-4 Huffman code for its
 * symbols. Rows of one block have similar contexts, so this compresses to higher-order entropy (Kärkkäinen and
 * Puglisi, 2011), and the usual symbol is found one or two levels down.
 *
 *   digits    every tree node's digit sequence (see digit-vector.ts)
 *   nodes     per node and digit, an entry of two words. For an inner child: the place where its digits start, and
 *             the index of its first entry. For a leaf: the row that LF maps the block's first such symbol to, and
 *             `~symbol`. An unused digit has a leaf that no row leads to.
 *   roots     per block, an entry for its root
 *   columns   per byte value, its column in `symbols`, or ABSENT
 *   symbols   per block and column, two words: the row that LF maps the next such symbol to, and its code (the root's
 *             digit lowest) or ABSENT. One more block closes the table.
 */

/** The longest sequence that a digit vector holds. Smaller blocks lose more to their tables than they gain. */
export const BLOCK_SHIFT = 16;
export const BLOCK_ROWS = 1 << BLOCK_SHIFT;

/** The symbol of the row of the whole text, which no byte precedes. */
export const START_SYMBOL = 256;
export const SYMBOLS = 257;

export const ENTRY_WORDS = 2;
export const NODE_WORDS = 4 * ENTRY_WORDS;

/** No code is this large: one over 65,536 symbols has at most 13 digits. */
export const ABSENT = 0x3fffffff;
