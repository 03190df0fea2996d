/**
 * The index file, format version 1. All numbers are little-endian.
 *
 *   header    0  magic "PULLSTAR"
 *             8  u32 format version
 *            12  u32 manifest length in bytes
 *            16  f64 manifest offset
 *            24  u32 zero
 *            28  u32 CRC-32 of the 28 bytes before
 *   parts     byte arrays, in any order; the manifest (JSON) is the last one
 *
 * A part is stored as blocks of BLOCK_BYTES (the last may be shorter), each followed by its CRC-32, so one
 * positioned read fetches a block and the means to check it. The CRC starts from the block's file offset,
 * which also catches a sound block in the wrong place.
 *
 * Parts are never overwritten. An update appends parts and a manifest, and then rewrites the header: a single
 * write within one sector. Whoever read the old header still has a whole index.
 */

import type { BackendName, Stored, Tuning } from "../backend-data.js";
import { crc32 } from "../crc32.js";

export const MAGIC = "PULLSTAR";
export const FORMAT_VERSION = 1;
export const HEADER_BYTES = 32;

/** Small, because a one-shot query reads scattered words; large enough that the checksums cost 0.4%. */
export const BLOCK_SHIFT = 10;
export const BLOCK_BYTES = 1 << BLOCK_SHIFT;
export const CHECKSUM_BYTES = 4;
export const BLOCK_STRIDE = BLOCK_BYTES + CHECKSUM_BYTES;

/** A part's file offset, and its length without checksums. */
export type PartPlace = readonly [offset: number, length: number, salt?: number];

export interface SegmentRecord extends Stored<PartPlace> {
  /** Bytes of text. */
  readonly length: number;
}

/** Bytes [start, start + length) of a segment. The corpus text is its extents laid end to end. */
export type ExtentRecord = readonly [segment: number, start: number, length: number];

export interface Manifest {
  readonly backend: BackendName;
  readonly tuning: Tuning;
  readonly segments: readonly SegmentRecord[];
  readonly extents: readonly ExtentRecord[];
  /** Whether some document holds the separator byte, which only text that is not UTF-8 can. */
  readonly straySeparators: boolean;
  /** The document table, and whatever tables the writer keeps about its sources. */
  readonly parts: Readonly<Record<string, PartPlace>>;
  /** The writer's account of where the text came from. */
  readonly source: unknown;
}

/** Bytes that a part of `length` takes in the file. */
export function storedLength(length: number): number {
  return length + Math.ceil(length / BLOCK_BYTES) * CHECKSUM_BYTES;
}

export function blockChecksum(block: Uint8Array, fileOffset: number): number {
  return crc32(block, fileOffset >>> 0);
}

export function encodeHeader([offset, length]: PartPlace): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(MAGIC, "latin1");
  header.writeUInt32LE(FORMAT_VERSION, 8);
  header.writeUInt32LE(length, 12);
  header.writeDoubleLE(offset, 16);
  header.writeUInt32LE(headerChecksum(header), 28);
  return header;
}

export function headerChecksum(header: Uint8Array, sum: (bytes: Uint8Array) => number = crc32): number {
  return sum(header.subarray(0, HEADER_BYTES - CHECKSUM_BYTES));
}

export function asBytes(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
