/**
 * Thrift's binary protocol over one whole message in memory. The stock transport parses a long reply again after each
 * packet, and the stock protocol allocates a buffer for each number, so the transports and the numbers are ours.
 */
import thrift, { type TTransport } from "thrift";
import { StringList } from "./string-list.js";

export const { Type, MessageType, TApplicationExceptionType: ApplicationFault } = thrift.Thrift;

const WORD = 2 ** 32;
/** Most messages fit in one chunk. Anything longer than this is passed on without a copy. */
const CHUNK_BYTES = 1024;

/** The bytes of one message, which `MessageSplitter` has found to be whole. */
class Source {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  take(length: number): number {
    this.at += length;
    return this.at - length;
  }

  read(length: number): Buffer {
    return this.bytes.subarray(this.take(length), this.at);
  }

  readString(length: number): string {
    return this.bytes.toString("utf8", this.take(length), this.at);
  }

  readByte(): number {
    return this.bytes.readInt8(this.take(1));
  }

  readI16(): number {
    return this.bytes.readInt16BE(this.take(2));
  }

  readI32(): number {
    return this.bytes.readInt32BE(this.take(4));
  }

  readDouble(): number {
    return this.bytes.readDoubleBE(this.take(8));
  }
}

export class Reader extends thrift.TBinaryProtocol {
  private readonly source: Source;

  constructor(message: Buffer) {
    const source = new Source(message);
    super(source as unknown as TTransport);
    this.source = source;
  }

  /** No field of ours is one, but an unknown field may be, and the stock method would check its version. */
  readUuid(): Buffer {
    return this.source.read(16);
  }

  /** An i64. Exact up to 2^53. */
  readNumber(): number {
    return this.readI32() * WORD + (this.readI32() >>> 0);
  }

  readNumbers(count: number): Float64Array {
    const view = viewOf(this.source.read(8 * count));
    const numbers = new Float64Array(count);
    for (let at = 0; at < count; at++) numbers[at] = view.getInt32(8 * at) * WORD + view.getUint32(8 * at + 4);
    return numbers;
  }

  readStrings(count: number): StringList {
    const strings = StringList.leading(this.source.bytes.subarray(this.source.at), count);
    this.source.take(strings.bytes.length);
    return strings;
  }
}

export class Writer extends thrift.TBinaryProtocol {
  private readonly done: Uint8Array[] = [];
  private chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  /** `chunk[from, to)` is written, and not yet in `done`. */
  private from = 0;
  private to = 0;

  constructor() {
    super({ setCurrSeqId() {} } as unknown as TTransport);
  }

  override writeByte(value: number): void {
    const at = this.claim(1);
    this.chunk[at] = value;
  }

  override writeI16(value: number): void {
    const at = this.claim(2);
    this.chunk.writeInt16BE(value, at);
  }

  override writeI32(value: number): void {
    const at = this.claim(4);
    this.chunk.writeInt32BE(value, at);
  }

  override writeI64(value: number): void {
    this.writeI32(Math.floor(value / WORD));
    this.writeI32(value | 0);
  }

  override writeString(value: string): void {
    const length = Buffer.byteLength(value);
    this.writeI32(length);
    const at = this.claim(length);
    this.chunk.write(value, at);
  }

  override writeBinary(value: Buffer): void {
    this.writeI32(value.length);
    this.writeBytes(value);
  }

  /** The bytes must not change until they have been sent. */
  writeBytes(value: Buffer): void {
    if (value.length > CHUNK_BYTES) this.finish().push(value);
    else {
      const at = this.claim(value.length);
      this.chunk.set(value, at);
    }
  }

  writeNumbers(numbers: Float64Array): void {
    const from = this.claim(8 * numbers.length);
    const view = viewOf(this.chunk);
    for (let at = 0; at < numbers.length; at++) {
      view.setInt32(from + 8 * at, Math.floor(numbers[at] / WORD));
      view.setInt32(from + 8 * at + 4, numbers[at] | 0);
    }
  }

  /** All that has been written. */
  finish(): Uint8Array[] {
    if (this.to > this.from) this.done.push(this.chunk.subarray(this.from, this.to));
    this.from = this.to;
    return this.done;
  }

  /** Where in `chunk`, which this may replace, the next `length` bytes go. */
  private claim(length: number): number {
    if (this.to + length > this.chunk.length) {
      this.finish();
      this.chunk = Buffer.allocUnsafe(length + CHUNK_BYTES * Math.min(64, this.done.length + 1));
      this.from = this.to = 0;
    }
    this.to += length;
    return this.to - length;
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
