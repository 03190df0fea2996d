/**
 * The work on each block that is read from an index: its checksum, and the line ends in it. A call to zlib's CRC-32
 * costs as much again as the sum of a block, and loading zlib takes milliseconds of a one-shot query.
 */

/** Sixteen tables of 256 words lie at address 0. Table k gives a byte's effect once k more bytes have followed it. */
const TABLE_BYTES = 1024;
const POLYNOMIAL: u32 = 0xedb88320;

export function makeTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (POLYNOMIAL & (0 - (crc & 1)));
    store<u32>(byte << 2, crc);
  }
  for (let at = 0; at < 15 * TABLE_BYTES; at += 4) {
    const crc = load<u32>(at);
    store<u32>(at, (crc >>> 8) ^ load<u32>((crc & 0xff) << 2), TABLE_BYTES);
  }
}

/** CRC-32 from `seed`, sixteen bytes at a time (Kounavis and Berry's slicing, 2005). */
export function checksum(address: usize, length: usize, seed: u32): u32 {
  const end = address + length;
  let at = address;
  let crc = ~seed;
  for (; at + 16 <= end; at += 16) {
    const head = load<u32>(at) ^ crc;
    // Only the last four look-ups wait for the previous round.
    crc =
      load<u32>((<u32>load<u8>(at, 15)) << 2, 0 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 14)) << 2, 1 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 13)) << 2, 2 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 12)) << 2, 3 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 11)) << 2, 4 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 10)) << 2, 5 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 9)) << 2, 6 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 8)) << 2, 7 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 7)) << 2, 8 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 6)) << 2, 9 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 5)) << 2, 10 * TABLE_BYTES) ^
      load<u32>((<u32>load<u8>(at, 4)) << 2, 11 * TABLE_BYTES) ^
      load<u32>((head >>> 24) << 2, 12 * TABLE_BYTES) ^
      load<u32>((head >>> 14) & 0x3fc, 13 * TABLE_BYTES) ^
      load<u32>((head >>> 6) & 0x3fc, 14 * TABLE_BYTES) ^
      load<u32>((head & 0xff) << 2, 15 * TABLE_BYTES);
  }
  for (; at < end; at++) crc = (crc >>> 8) ^ load<u32>(((crc ^ load<u8>(at)) & 0xff) << 2);
  return ~crc;
}

/** Whether the block at `address` is followed by its checksum. */
export function isSound(address: usize, length: usize, fileOffset: u32): bool {
  return checksum(address, length, fileOffset) === load<u32>(address + length);
}

/** Checks `count` stored blocks and closes the gaps that their checksums leave. Returns how many were sound. */
export function unpack(address: usize, count: u32, blockBytes: u32, fileOffset: u32): u32 {
  for (let block: u32 = 0; block < count; block++) {
    const stored = block * (blockBytes + 4);
    if (!isSound(address + stored, blockBytes, fileOffset + stored)) return block;
    const source = address + stored;
    const target = address + block * blockBytes;
    for (let at: usize = 0; at < blockBytes; at += 32) {
      v128.store(target + at, v128.load(source + at));
      v128.store(target + at, v128.load(source + at, 16), 16);
    }
  }
  return count;
}

/** Line ends that begin in `length` bytes from `address` on. It reads the byte before them, and up to 15 after. */
export function countLineEnds(address: usize, length: i32): i32 {
  const feeds = i8x16.splat(0x0a);
  const returns = i8x16.splat(0x0d);
  let count = 0;
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.load(address + at);
    const loneFeeds = v128.andnot(i8x16.eq(bytes, feeds), i8x16.eq(v128.load(address + at - 1), returns));
    const ends = i8x16.bitmask(v128.or(loneFeeds, i8x16.eq(bytes, returns)));
    count += popcnt(ends & ((1 << min(16, length - at)) - 1));
  }
  return count;
}
