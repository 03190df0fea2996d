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

const STAGING_BLOCKS = 512;

/** An index file that is open for writing. It can be posted to a worker thread, which then appends to the same file. */
export interface WriteTarget {
  readonly descriptor: number;
  /** One shared counter: the first offset that no thread has claimed. */
  readonly end: BigInt64Array;
}

/** `end` is where the next part goes: by default, that of an empty file. */
export function writeTarget(descriptor: number, end = HEADER_BYTES): WriteTarget {
  const counter = new BigInt64Array(new SharedArrayBuffer(8));
  counter[0] = BigInt(end);
  return { descriptor, end: counter };
}

let staging: Buffer | undefined;

export function writePart({ descriptor, end }: WriteTarget, content: ArrayBufferView): PartPlace {
  const bytes = asBytes(content);
  const start = Number(Atomics.add(end, 0, BigInt(storedLength(bytes.length))));
  staging ??= Buffer.allocUnsafeSlow(STAGING_BLOCKS * BLOCK_STRIDE);
  for (let done = 0, offset = start; done < bytes.length; ) {
    let staged = 0;
    for (; staged < staging.length && done < bytes.length; done += BLOCK_BYTES) {
      const block = bytes.subarray(done, done + BLOCK_BYTES);
      staging.set(block, staged);
      staging.writeUInt32LE(blockChecksum(block, offset + staged), staged + block.length);
      staged += block.length + CHECKSUM_BYTES;
    }
    writeFully(descriptor, staging.subarray(0, staged), offset);
    offset += staged;
  }
  return [start, bytes.length];
}

/** Makes `manifest` the file's content. Everything it names reaches the disk before the header points at it. */
export function commit(target: WriteTarget, manifest: Manifest): void {
  const place = writePart(target, Buffer.from(JSON.stringify(manifest)));
  fdatasyncSync(target.descriptor);
  writeFully(target.descriptor, encodeHeader(place), 0);
  fdatasyncSync(target.descriptor);
}

function writeFully(descriptor: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
}
