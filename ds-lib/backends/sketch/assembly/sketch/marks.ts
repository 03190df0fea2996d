/** Makes the filters. A block's filter is first a byte for each row, then a bit of a byte that eight blocks share. */
import { FIRST_GRAM_ROW, OPEN_ROW, QUADGRAM_FACTOR, TRIGRAM_FACTOR } from "../../layout";

const LINE_FEED = 0x0a;

function foldCase(bytes: v128): v128 {
  const capitals = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x41)), i8x16.splat(26));
  return v128.or(bytes, v128.and(capitals, i8x16.splat(0x20)));
}

/** The filter at hand lies at address 0. Plain stores, unlike setting bits, do not wait for one another. */
function markGrams(word: u32, shift: u32): void {
  store<u8>(<usize>((word * QUADGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
  store<u8>(<usize>((word * TRIGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
}

/**
 * Marks the rows of the block of `length` bytes at `text`, which the next bytes extend to `reached`. The block's new
 * grams start at the offsets in [list, listEnd). It folds the case of the text where it lies.
 */
export function markBlock(
  text: usize,
  length: usize,
  reached: usize,
  list: usize,
  listEnd: usize,
  gramBits: u32,
): void {
  for (let at: usize = 0; at < reached; at += 16) v128.store(text + at, foldCase(v128.load(text + at)));
  store<u32>(text + reached, 0);
  const shift = 32 - gramBits;
  for (let at = list; at < listEnd; at += 2) {
    const word = load<u32>(text + <usize>load<u16>(at));
    store<u8>(<usize>(word & 0xff), 0xff);
    inline.always(markGrams(word, shift));
  }
  for (let at = length; at < reached; at++) markGrams(load<u32>(text + at), shift);
  if (load<u8>(text + length - 1) !== LINE_FEED) store<u8>(OPEN_ROW, 0xff);
}

/** Sets `bit` in `shared[r]` for each row r that is marked, and clears the marks. */
export function shareMarks(rows: usize, shared: usize, bit: u8): void {
  const bits = i8x16.splat(bit);
  for (let row: usize = 0; row < rows; row += 16) {
    v128.store(shared + row, v128.or(v128.load(shared + row), v128.and(v128.load(row), bits)));
    v128.store(row, i8x16.splat(0));
  }
}

/** Copies `count` arrays of shared bytes, which lie `stride` apart, to as many adjacent bytes of each row. */
export function sliceMarks(
  shared: usize,
  stride: usize,
  count: usize,
  rows: usize,
  target: usize,
  rowBytes: usize,
): void {
  for (let row: usize = 0; row < rows; row++, target += rowBytes) {
    for (let at: usize = 0, source = shared + row; at < count; at++, source += stride) {
      store<u8>(target + at, load<u8>(source));
    }
  }
}
