/** The first bytes of an index. See format.ts. */
import { shortChecksum } from "./block-memory.js";
import { CHECKSUM_BYTES, FORMAT_VERSION, HEADER_BYTES, type PartPlace } from "./format.js";

const MAGIC = "PULLSTAR";
const CHECKED_BYTES = HEADER_BYTES - CHECKSUM_BYTES;

export interface Header {
  readonly version: number;
  /** Of the manifest. */
  readonly place: PartPlace;
  /** Whether the checksum fits. */
  readonly sound: boolean;
}

export function encodeHeader([offset, length, salt = 0]: PartPlace): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = new DataView(bytes.buffer);
  for (let at = 0; at < MAGIC.length; at++) bytes[at] = MAGIC.charCodeAt(at);
  view.setUint32(8, FORMAT_VERSION, true);
  view.setUint32(12, length, true);
  view.setFloat64(16, offset, true);
  view.setUint32(24, salt, true);
  view.setUint32(CHECKED_BYTES, shortChecksum(bytes.subarray(0, CHECKED_BYTES)), true);
  return bytes;
}

export function decodeHeader(bytes: Uint8Array): Header {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return {
    version: view.getUint32(8, true),
    place: [view.getFloat64(16, true), view.getUint32(12, true), view.getUint32(24, true)],
    sound: view.getUint32(CHECKED_BYTES, true) === shortChecksum(bytes.subarray(0, CHECKED_BYTES)),
  };
}

/** Whether `head` agrees with the magic as far as both go. */
export function startsLikeMagic(head: Uint8Array): boolean {
  return head.subarray(0, MAGIC.length).every((byte, at) => byte === MAGIC.charCodeAt(at));
}
