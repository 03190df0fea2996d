/** Makes the filters. A block's filter is first a byte for each row, then a bit of a byte that eight blocks share. */
import { FIRST_GRAM_ROW, OPEN_ROW, QUADGRAM_FACTOR, TRIGRAM_FACTOR } from "../../layout";

const LINE_FEED = 0x0a;

function foldCase(bytes: v128): v128 {
  const capitals = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x41)), i8x16.splat(26));
  return v128.or(bytes, v128.and(capitals, i8x16.splat(0x20)));
}

/**
 * Sets `bit` in `shared[r]` for each row r of the filter of the `length` bytes at `text`, which the next bytes extend
 * to `reached`. At `work` it needs a zero for each row and 16 more, which it leaves so, and then room for the text.
 */
export function markBlock(
  text: usize,
  length: usize,
  reached: usize,
  gramBits: u32,
  shared: usize,
  bit: u8,
  work: usize,
): void {
  const rows = <usize>(FIRST_GRAM_ROW + (1 << gramBits));
  const folded = work + rows + 16;
  for (let at: usize = 0; at < reached; at += 16) v128.store(folded + at, foldCase(v128.load(text + at)));
  store<u32>(folded + reached, 0);

  // Plain stores, unlike setting bits, do not wait for one another.
  const shift = 32 - gramBits;
  let at = folded;
  for (const end = folded + length; at < end; at++) {
    const word = load<u32>(at);
    store<u8>(work + <usize>(word & 0xff), 0xff);
    store<u8>(work + <usize>((word * QUADGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
    store<u8>(work + <usize>((word * TRIGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
  }
  for (const end = folded + reached; at < end; at++) {
    const word = load<u32>(at);
    store<u8>(work + <usize>((word * QUADGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
    store<u8>(work + <usize>((word * TRIGRAM_FACTOR) >>> shift), 0xff, FIRST_GRAM_ROW);
  }
  if (load<u8>(text + length - 1) !== LINE_FEED) store<u8>(work, 0xff, OPEN_ROW);

  const bits = i8x16.splat(bit);
  for (let row: usize = 0; row < rows; row += 16) {
    v128.store(shared + row, v128.or(v128.load(shared + row), v128.and(v128.load(work + row), bits)));
    v128.store(work + row, i8x16.splat(0));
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
