import { ServiceError } from "../errors.js";
import { Type } from "./protocol.js";

const VERSION_1 = 0x8001;
const MAX_NAME_BYTES = 255;
/** As in Thrift's own libraries. */
const MAX_DEPTH = 64;
const UUID = 16;
const NO_BYTES = Buffer.alloc(0);

const WIDTHS: Readonly<Record<number, number | undefined>> = {
  [Type.BOOL]: 1,
  [Type.BYTE]: 1,
  [Type.I16]: 2,
  [Type.I32]: 4,
  [Type.I64]: 8,
  [Type.DOUBLE]: 8,
  [UUID]: 16,
};

/**
 * Cuts a stream into messages. The buffered transport has no length prefix, so the end of a message is found by
 * walking its structure. The walk pauses where the bytes run out, which keeps the time linear.
 */
export class MessageSplitter {
  /** `bytes[0, filled)` starts with the current message. A message that was handed out is never overwritten. */
  private bytes: Buffer = NO_BYTES;
  private filled = 0;
  /** The walk waits until the message has this many bytes. */
  private at = 0;
  private walk: Generator<void> | undefined = undefined;

  constructor(private readonly maxBytes: number) {}

  /** What has come of a message that is not yet whole. */
  get partial(): Buffer {
    return this.bytes.subarray(0, this.filled);
  }

  get isMidMessage(): boolean {
    return this.filled > 0;
  }

  push(chunk: Buffer): void {
    if (this.filled === 0) this.bytes = chunk;
    else {
      const needed = this.filled + chunk.length;
      if (needed > this.bytes.length) {
        const larger = Buffer.allocUnsafe(Math.max(needed, Math.min(2 * Math.max(needed, this.at), 2 ** 31)));
        this.bytes.copy(larger, 0, 0, this.filled);
        this.bytes = larger;
      }
      chunk.copy(this.bytes, this.filled);
    }
    this.filled += chunk.length;
  }

  /** The next whole message. After an error (PROTOCOL or REQUEST_TOO_LARGE) the stream cannot be read further. */
  next(): Buffer | undefined {
    if (this.filled === 0 || this.filled < this.at) return undefined;
    this.walk ??= this.message();
    if (!this.walk.next().done) return undefined;
    const message = this.bytes.subarray(0, this.at);
    this.filled -= this.at;
    this.bytes = this.filled === 0 ? NO_BYTES : this.bytes.subarray(this.at);
    this.at = 0;
    this.walk = undefined;
    return message;
  }

  private *message(): Generator<void> {
    if (this.lacks(1)) yield;
    if (this.bytes[0] !== 0 && this.bytes[0] !== VERSION_1 >> 8) throw notThrift();
    if (this.lacks(3)) yield;
    // Old clients send no version, and start with the length of the name.
    const versioned = this.bytes.readUInt16BE(0) === VERSION_1;
    if (versioned && this.lacks(4)) yield;
    const nameBytes = this.bytes.readUInt32BE(this.at - 4);
    if (nameBytes === 0 || nameBytes > MAX_NAME_BYTES) throw notThrift();
    if (this.lacks(1)) yield;
    // A frame's length looks like that of a name, but no name starts with a version.
    if (this.bytes[this.at - 1] >= 0x80) throw notThrift();
    if (this.lacks(nameBytes - 1 + (versioned ? 4 : 5))) yield;
    yield* this.value(Type.STRUCT, 0);
  }

  private *value(type: number, depth: number): Generator<void> {
    if (depth > MAX_DEPTH) throw notThrift();
    if (type === Type.STRUCT) {
      for (;;) {
        if (this.lacks(1)) yield;
        const field = this.bytes[this.at - 1];
        if (field === Type.STOP) return;
        const width = WIDTHS[field];
        if (this.lacks(2 + (width ?? 0))) yield;
        if (width === undefined) yield* this.value(field, depth + 1);
      }
    }
    const typeBytes = type === Type.MAP ? 2 : type === Type.LIST || type === Type.SET ? 1 : 0;
    if (typeBytes === 0 && type !== Type.STRING) throw notThrift();
    if (this.lacks(typeBytes + 4)) yield;
    const count = this.length();
    if (type === Type.STRING) {
      if (this.lacks(count)) yield;
      return;
    }
    const types = [...this.bytes.subarray(this.at - 4 - typeBytes, this.at - 4)];
    const fixedBytes = types.reduce((sum, each) => sum + (WIDTHS[each] ?? Number.NaN), 0);
    if (fixedBytes > 0) {
      if (this.lacks(count * fixedBytes)) yield;
      return;
    }
    for (let item = 0; item < count * typeBytes; item++) {
      const each = types[item % typeBytes];
      if (each === Type.STRING) {
        if (this.lacks(4)) yield;
        if (this.lacks(this.length())) yield;
      } else if (WIDTHS[each] === undefined) yield* this.value(each, depth + 1);
      else if (this.lacks(WIDTHS[each])) yield;
    }
  }

  /** The length that ends at `at`. */
  private length(): number {
    const length = this.bytes.readInt32BE(this.at - 4);
    if (length < 0) throw notThrift();
    return length;
  }

  /** Steps over `length` bytes. True if they have not all come yet. */
  private lacks(length: number): boolean {
    this.at += length;
    if (this.at <= this.maxBytes) return this.at > this.filled;
    const limit = `the server's limit of ${this.maxBytes} bytes (--max-request)`;
    throw new ServiceError("REQUEST_TOO_LARGE", `the request is larger than ${limit}; shorten the query`);
  }
}

function notThrift(): ServiceError {
  return new ServiceError("PROTOCOL", "expected Thrift's binary protocol on a buffered (not framed) transport");
}
