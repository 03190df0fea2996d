/** The kernel's checks against zlib's CRC-32. */
import { expect, test } from "vitest";
import { seededRandom } from "../testing/texts.js";
import { blockMemory, STAGING, STAGING_BLOCKS } from "./block-memory.js";
import { BLOCK_BYTES, BLOCK_STRIDE, blockChecksum } from "./format.js";

const random = seededRandom(32);
const { kernel, bytes } = blockMemory();

function storeBlock(address: number, length: number, fileOffset: number): Uint8Array {
  const block = Uint8Array.from({ length }, () => random(256));
  bytes.set(block, address);
  new DataView(bytes.buffer).setUint32(address + length, blockChecksum(block, fileOffset), true);
  return block;
}

test("a block of any length is sound until a bit of it changes, or its place", () => {
  for (let length = 1; length <= BLOCK_BYTES; length++) {
    const offset = random(2 ** 30);
    const block = storeBlock(STAGING, length, offset);
    expect(kernel.isSound(STAGING, length, offset)).toBe(1);
    expect(kernel.isSound(STAGING, length, offset + 1)).toBe(0);
    expect(Buffer.compare(bytes.subarray(STAGING, STAGING + length), block)).toBe(0);
    bytes[STAGING + random(length + 4)] ^= 1 << random(8);
    expect(kernel.isSound(STAGING, length, offset)).toBe(0);
  }
});

test("a run of blocks is unpacked up to the first that is damaged", () => {
  for (let round = 0; round < 60; round++) {
    const count = round < 2 ? STAGING_BLOCKS : 1 + random(20);
    const blocks = Array.from({ length: count }, (_, at) =>
      storeBlock(STAGING + at * BLOCK_STRIDE, BLOCK_BYTES, 32 + at * BLOCK_STRIDE),
    );
    // The same damage in every block from `sound` on must not cancel out.
    const sound = round % 2 === 0 ? count : random(count);
    const place = random(BLOCK_STRIDE);
    for (let at = sound; at < count; at++) bytes[STAGING + at * BLOCK_STRIDE + place] ^= 1;
    expect(kernel.unpack(STAGING, count, BLOCK_BYTES, 32)).toBe(sound);
    const unpacked = bytes.subarray(STAGING, STAGING + sound * BLOCK_BYTES);
    expect(Buffer.compare(unpacked, Buffer.concat(blocks.slice(0, sound)))).toBe(0);
  }
});
