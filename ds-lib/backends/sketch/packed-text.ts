import type { Part } from "../../container/part.js";
import { IndexError } from "../../errors.js";
import { FIRST_SLOT, PACKED, PACKED_BYTES, readingMemory, SLOT_BYTES, SLOTS } from "./kernel.js";
import { MAX_BLOCK_BYTES } from "./layout.js";
import type { Shape } from "./shape.js";

/** Blocks that one read of the file may fetch: as many as `PACKED` holds if none of them has shrunk. */
const MAX_RUN = Math.floor(PACKED_BYTES / MAX_BLOCK_BYTES);

/** By slot of the thread's cache: the text (from 1) and the block that it holds. Slots are used in turn. */
const heldText = new Int32Array(SLOTS);
const heldBlock = new Int32Array(SLOTS);
let nextSlot = 0;
let texts = 0;

/** A segment's text, unpacked a block at a time as it is read. */
export class PackedText {
  private readonly id = ++texts;
  /** By block: the slot that it was last unpacked to. */
  private slots: Uint8Array | undefined = undefined;
  /** The table of blocks, which is read whole when it is first needed. */
  private table: Uint32Array | undefined = undefined;
  /** The block that was read last, and its positions. */
  private block = 0;
  private start = 0;
  private end = 0;

  constructor(
    private readonly shape: Shape,
    private readonly packed: Part,
    private readonly stored: Part,
  ) {}

  /** For the block after the last, the text's length. */
  startOf(block: number): number {
    return (block << this.shape.shift) - (this.blocks[2 * block + 1] >>> 8);
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    const { bytes } = readingMemory();
    for (let next = from; next < to; ) {
      if (next < this.start || next >= this.end) this.moveTo(next);
      const { block, start, end } = this;
      const stop = Math.min(to, end);
      // Whoever reads a block often wants the byte before it, to see that a line starts there.
      if (next === end - 1) target[at + next - from] = this.blocks[2 * block + 3] & 0xff;
      else {
        const origin = this.addressOf(block, to) - start;
        if (target === bytes) bytes.copyWithin(at + next - from, origin + next, origin + stop);
        else target.set(new Uint8Array(bytes.buffer, origin + next, stop - next), at + next - from);
      }
      next = stop;
    }
  }

  private get blocks(): Uint32Array {
    this.table ??= this.stored.loaded().words as Uint32Array;
    return this.table;
  }

  private moveTo(position: number): void {
    let block = position >> this.shape.shift;
    if (position >= this.startOf(block + 1)) block++;
    const start = this.startOf(block);
    const end = this.startOf(block + 1);
    if (!(start <= position && position < end)) throw damaged(block);
    this.block = block;
    this.start = start;
    this.end = end;
  }

  /** Where the block lies unpacked. If it has to be fetched, so are those after it that start before `to`. */
  private addressOf(block: number, to: number): number {
    this.slots ??= new Uint8Array(this.shape.blocks);
    const { slots } = this;
    if (!this.isIn(slots[block], block)) {
      let end = block + 1;
      while (end < block + MAX_RUN && this.startOf(end) < to && !this.isIn(slots[end], end)) end++;
      this.unpack(block, end, slots);
    }
    return FIRST_SLOT + slots[block] * SLOT_BYTES;
  }

  private isIn(slot: number, block: number): boolean {
    return heldText[slot] === this.id && heldBlock[slot] === block;
  }

  /** Nothing in the table or the blocks is trusted: a checksum shows only that they are what was written. */
  private unpack(first: number, end: number, slots: Uint8Array): void {
    const { blocks, packed } = this;
    const { kernel, bytes } = readingMemory();
    const from = blocks[2 * first];
    const to = blocks[2 * end];
    if (!(from < to && to - from <= PACKED_BYTES && to <= packed.byteLength)) throw damaged(first);
    packed.read(from, to, bytes, PACKED);
    for (let block = first, offset = from, start = this.startOf(first); block < end; block++) {
      const size = blocks[2 * block + 2] - offset;
      const length = this.startOf(block + 1) - start;
      const slot = nextSlot;
      nextSlot = (slot + 1) % SLOTS;
      heldText[slot] = 0;
      const fits = size > 0 && offset + size <= to && length > 0 && length <= MAX_BLOCK_BYTES;
      if (!fits || !kernel.unpack(PACKED + offset - from, size, FIRST_SLOT + slot * SLOT_BYTES, length))
        throw damaged(block);
      heldText[slot] = this.id;
      heldBlock[slot] = block;
      slots[block] = slot;
      offset += size;
      start += length;
    }
  }
}

function damaged(block: number): IndexError {
  const detail = `block ${block} of a segment does not unpack`;
  return new IndexError("INDEX_DAMAGED", `the index is damaged (${detail}); delete it and run construct again`);
}
