import { blockMemory, PACKING, PACKING_BLOCKS } from "./block-memory.js";
import { BLOCK_BYTES, CHECKSUM_BYTES, type PartPlace, storedLength } from "./format.js";
import type { Part } from "./part.js";

/** Takes bytes of an index file, which are valid only during the call, with their offset in it. */
export type WriteAt = (bytes: Uint8Array, offset: number) => void;

/** The content arrives this far into the area, and each block moves down to make room for its checksum. */
const CONTENT = PACKING + PACKING_BLOCKS * CHECKSUM_BYTES;

/** Never 0, which stands for none. It guards against accidents, so it need not be hard to guess. */
export function newSalt(): number {
  return 1 + Math.floor(Math.random() * 0xffff_ffff);
}

/** Turns the content that `read` gives into the checksummed blocks of a part at `place`. */
export function writeBlocks([start, length, salt = 0]: PartPlace, read: Part["read"], write: WriteAt): void {
  const { kernel, bytes } = blockMemory();
  for (let done = 0; done < length; done += PACKING_BLOCKS * BLOCK_BYTES) {
    const batch = Math.min(length - done, PACKING_BLOCKS * BLOCK_BYTES);
    const offset = start + storedLength(done);
    read(done, done + batch, bytes, CONTENT);
    kernel.pack(PACKING, CONTENT, batch, BLOCK_BYTES, offset | 0, salt | 0);
    write(bytes.subarray(PACKING, PACKING + storedLength(batch)), offset);
  }
}
