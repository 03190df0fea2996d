import { isAscii } from "node:buffer";

/** Strings as they are on the wire: each an i32 length, then its UTF-8. An aggregator passes them on undecoded. */
export class StringList {
  constructor(
    readonly bytes: Buffer,
    readonly length: number,
  ) {}

  /** The `length` strings at the start of `bytes`. */
  static leading(bytes: Buffer, length: number): StringList {
    let end = 0;
    for (let left = length; left > 0; left--) end += 4 + bytes.readInt32BE(end);
    return new StringList(bytes.subarray(0, end), length);
  }

  static join(lists: readonly StringList[]): StringList {
    const length = lists.reduce((sum, list) => sum + list.length, 0);
    return new StringList(Buffer.concat(lists.map(({ bytes }) => bytes)), length);
  }

  /** Strings [from, to). */
  slice(from: number, to = this.length): StringList {
    const rest = this.bytes.subarray(StringList.leading(this.bytes, from).bytes.length);
    return to === this.length ? new StringList(rest, to - from) : StringList.leading(rest, to - from);
  }

  decode(): string[] {
    const { bytes } = this;
    // Decoding all at once is several times quicker, and in ASCII the bytes' places are the characters'.
    const all = isAscii(bytes) ? bytes.toString("latin1") : undefined;
    const strings: string[] = [];
    for (let end = 0; end < bytes.length; ) {
      const start = end + 4;
      end = start + bytes.readInt32BE(end);
      strings.push(all?.slice(start, end) ?? bytes.toString("utf8", start, end));
    }
    return strings;
  }
}
