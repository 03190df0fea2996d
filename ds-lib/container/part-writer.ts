import { fdatasyncSync, writeSync } from "node:fs";
import {
  asBytes,
  BLOCK_BYTES,
  BLOCK_STRIDE,
  blockChecksum,
  CHECKSUM_BYTES,
  encodeHeader,
  HEADER_BYTES,
  type Manifest,
  type PartPlace,
  storedLength,
} from "./format.js";
import type { Part } from "./part.js";

/** Half a megabyte, which stays in the processor's cache until it is written. */
const STAGING_BLOCKS = 512;
const CONTENT_START = STAGING_BLOCKS * CHECKSUM_BYTES;

/** An index file that is open for writing. It can be posted to a worker thread, which then appends to the same file. */
export interface WriteTarget {
  readonly descriptor: number;
  /** One shared counter: the first offset that no thread has claimed. */
  readonly end: BigInt64Array;
  readonly salt: number;
}

/** `end` is where the next part goes: by default, that of an empty file. */
export function writeTarget(descriptor: number, end = HEADER_BYTES, salt = 0): WriteTarget {
  const counter = new BigInt64Array(new SharedArrayBuffer(8));
  counter[0] = BigInt(end);
  return { descriptor, end: counter, salt };
}

let staging: ReturnType<typeof newStaging> | undefined;

export function writePart(target: WriteTarget, content: ArrayBufferView): PartPlace {
  const bytes = asBytes(content);
  return appendPart(target, bytes.length, (from, to, buffer, at) => buffer.set(bytes.subarray(from, to), at));
}

/** Appends a part of another file, checking it on the way. */
export function copyPart(target: WriteTarget, part: Part): PartPlace {
  return appendPart(target, part.byteLength, (from, to, buffer, at) => part.read(from, to, buffer, at));
}

function appendPart({ descriptor, end }: WriteTarget, length: number, read: Part["read"]): PartPlace {
  const start = Number(Atomics.add(end, 0, BigInt(storedLength(length))));
  staging ??= newStaging();
  const { bytes, words, blocks } = staging;
  for (let done = 0, offset = start; done < length; ) {
    const batch = Math.min(length - done, STAGING_BLOCKS * BLOCK_BYTES);
    // The content arrives at the far end of the buffer, and each block moves down to make room for its checksum.
    read(done, done + batch, bytes, CONTENT_START);
    let staged = 0;
    for (let block = 0, from = 0; from < batch; block++, from += BLOCK_BYTES) {
      const size = Math.min(BLOCK_BYTES, batch - from);
      bytes.copyWithin(staged, CONTENT_START + from, CONTENT_START + from + size);
      const view = size === BLOCK_BYTES ? blocks[block] : bytes.subarray(staged, staged + size);
      words.setUint32(staged + size, blockChecksum(view, offset + staged), true);
      staged += size + CHECKSUM_BYTES;
    }
    writeFully(descriptor, bytes.subarray(0, staged), offset);
    done += batch;
    offset += staged;
  }
  return [start, length];
}

/** Making a view costs as much as summing it, so those of the blocks are made once. */
function newStaging() {
  const bytes = new Uint8Array(STAGING_BLOCKS * BLOCK_STRIDE);
  const view = (block: number): Uint8Array => bytes.subarray(block * BLOCK_STRIDE, block * BLOCK_STRIDE + BLOCK_BYTES);
  return {
    bytes,
    words: new DataView(bytes.buffer),
    blocks: Array.from({ length: STAGING_BLOCKS }, (_, block) => view(block)),
  };
}

/** Appends the manifest, and waits until it and everything before it is on the disk. */
export function writeManifest(target: WriteTarget, manifest: Manifest): PartPlace {
  const place = writePart(target, Buffer.from(JSON.stringify(manifest)));
  fdatasyncSync(target.descriptor);
  return place;
}

/** Makes the manifest at `place` the file's content. */
export function commit({ descriptor }: WriteTarget, place: PartPlace): void {
  writeFully(descriptor, encodeHeader(place), 0);
  fdatasyncSync(descriptor);
}

function writeFully(descriptor: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
}
