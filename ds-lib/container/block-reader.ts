import { closeSync, readSync } from "node:fs";
import { IndexError, OptionError, systemCode } from "../errors.js";
import { BLOCK_BYTES, BLOCK_STRIDE, blockChecksum, CHECKSUM_BYTES } from "./format.js";

/** 4 MB. Slots are handed out in turn, so a short query touches few pages of it. */
const SLOTS = 4096;
/** A block and its checksum, rounded up so that every slot is aligned. */
const SLOT_BYTES = BLOCK_BYTES + 8;
const HASH_BITS = 14;
/** Long reads go through a buffer that stays in the processor's cache. */
const STAGING_BLOCKS = 128;

/** Checked reads from an index file: single blocks through a small cache, long runs directly. */
export class BlockReader {
  readonly bytes = new Uint8Array(SLOTS * SLOT_BYTES);
  readonly words = new Uint32Array(this.bytes.buffer);
  /** The file offset of each slot's block. No block lies at 0. */
  private readonly held = new Float64Array(SLOTS);
  private readonly slotByHash = new Uint16Array(1 << HASH_BITS);
  private readonly staging = new Uint8Array(STAGING_BLOCKS * BLOCK_STRIDE);
  private nextSlot = 0;
  private closed = false;

  constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {}

  /** Where in `bytes` the block at `fileOffset` lies, until the next call. */
  fetch(fileOffset: number, length: number): number {
    const hash = Math.imul(fileOffset | 0, 0x9e3779b1) >>> (32 - HASH_BITS);
    const known = this.slotByHash[hash];
    if (this.held[known] === fileOffset) return known * SLOT_BYTES;

    const slot = this.nextSlot;
    const at = slot * SLOT_BYTES;
    this.nextSlot = (slot + 1) % SLOTS;
    this.held[slot] = 0;
    this.fill(this.bytes, at, length + CHECKSUM_BYTES, fileOffset);
    this.checked(this.bytes, at, length, fileOffset);
    this.held[slot] = fileOffset;
    this.slotByHash[hash] = slot;
    return at;
  }

  /** Copies `length` bytes of whole blocks, from the one at `fileOffset` on. */
  copyBlocks(fileOffset: number, length: number, target: Uint8Array, at: number): void {
    for (let done = 0, offset = fileOffset; done < length; ) {
      const batch = Math.min(length - done, STAGING_BLOCKS * BLOCK_BYTES);
      const blocks = Math.ceil(batch / BLOCK_BYTES);
      this.fill(this.staging, 0, batch + blocks * CHECKSUM_BYTES, offset);
      for (let block = 0; block < blocks; block++, offset += BLOCK_STRIDE) {
        const size = Math.min(BLOCK_BYTES, length - done);
        target.set(this.checked(this.staging, block * BLOCK_STRIDE, size, offset), at + done);
        done += size;
      }
    }
  }

  close(): void {
    if (!this.closed) closeSync(this.descriptor);
    this.closed = true;
  }

  private fill(target: Uint8Array, at: number, length: number, fileOffset: number): void {
    if (this.closed) throw new OptionError("CORPUS_CLOSED", `${this.path} has been closed; open it again`);
    for (let done = 0; done < length; ) {
      let read: number;
      try {
        read = readSync(this.descriptor, target, at + done, length - done, fileOffset + done);
      } catch (cause) {
        throw new IndexError("INDEX_IO", `cannot read ${this.path} (${systemCode(cause)})`, { cause });
      }
      if (read === 0) throw truncatedIndex(this.path);
      done += read;
    }
  }

  private checked(buffer: Uint8Array, at: number, length: number, fileOffset: number): Uint8Array {
    const end = at + length;
    const block = buffer.subarray(at, end);
    const stored = (buffer[end] | (buffer[end + 1] << 8) | (buffer[end + 2] << 16) | (buffer[end + 3] << 24)) >>> 0;
    if (blockChecksum(block, fileOffset) === stored) return block;
    throw damagedIndex(this.path, `bad checksum at byte ${fileOffset}`);
  }
}

export function damagedIndex(path: string, detail: string): IndexError {
  return new IndexError("INDEX_DAMAGED", `${path} is damaged (${detail}); delete it and run construct again`);
}

export function truncatedIndex(path: string): IndexError {
  return new IndexError("INDEX_TRUNCATED", `${path} is damaged: it is truncated; copy it again or run construct`);
}
