import { systemPath } from "../../../construct/sources/file-names.js";
import { printable } from "../../../ds-lib/display.js";
import type { TextView } from "../../../search/lines/sink.js";

/** As much as a pipe holds. */
const BUFFER_BYTES = 65_536;
/** Up to this many bytes, a loop copies sooner than a call that needs a view. */
const SHORT_COPY = 24;
const MAX_DIGITS = 16;

/** Gathers small writes into large ones. */
export class Output {
  private readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private length = 0;
  private flushed = 0;

  /** On a `terminal`, the control characters in users' text are shown as escapes, so that it cannot obey them. */
  constructor(
    private readonly target: (bytes: Uint8Array) => void,
    readonly terminal: boolean,
  ) {}

  get written(): number {
    return this.flushed + this.length;
  }

  byte(value: number): void {
    if (this.length === BUFFER_BYTES) this.flush();
    this.buffer[this.length++] = value;
  }

  number(value: number): void {
    if (this.length + MAX_DIGITS > BUFFER_BYTES) this.flush();
    let digits = 1;
    for (let bound = 10; bound <= value; bound *= 10) digits++;
    this.length += digits;
    for (let at = this.length - 1, rest = value; digits-- > 0; rest = Math.floor(rest / 10)) {
      this.buffer[at--] = 0x30 + (rest % 10);
    }
  }

  /** Writes the bytes as they are. */
  bytes(source: Uint8Array, from = 0, to = source.length): void {
    const { buffer } = this;
    for (let next = from; next < to; ) {
      if (this.length === BUFFER_BYTES) this.flush();
      const count = Math.min(to - next, BUFFER_BYTES - this.length);
      const { length } = this;
      if (count <= SHORT_COPY) for (let at = 0; at < count; at++) buffer[length + at] = source[next + at];
      else
        buffer.set(
          count === source.length ? source : new Uint8Array(source.buffer, source.byteOffset + next, count),
          length,
        );
      this.length += count;
      next += count;
    }
  }

  /** Writes our own words. */
  string(text: string): void {
    if (this.length + 3 * text.length > BUFFER_BYTES) this.bytes(Buffer.from(text));
    else this.length += this.buffer.write(text, this.length);
  }

  /** Writes a string that holds users' text. */
  userString(text: string): void {
    this.string(this.terminal ? printable(text) : text);
  }

  /** Writes positions [from, to) of users' text. */
  userText(text: TextView, from: number, to: number): void {
    if (this.terminal) {
      this.escaped(text, from, to);
      return;
    }
    for (let next = from; next < to; next = text.end) {
      text.cover(next);
      this.bytes(text.bytes, (next - text.base) | 0, (Math.min(to, text.end) - text.base) | 0);
    }
  }

  /** The bytes to write for a path or an entry's id. */
  name(name: string): Buffer {
    return this.terminal ? Buffer.from(printable(name).replaceAll("\n", "\\x0a")) : Buffer.from(systemPath(name));
  }

  flush(): void {
    const { target, length } = this;
    if (length === 0) return;
    this.flushed += length;
    this.length = 0;
    target(this.buffer.subarray(0, length));
  }

  /** C0 controls but the tab, DEL, and the C1 controls, whether in UTF-8 or as stray bytes. */
  private escaped(text: TextView, from: number, to: number): void {
    for (let at = from, trailing = 0; at < to; at++) {
      let byte = text.byteAt(at);
      const following = at + 1 < to ? text.byteAt(at + 1) : 0;
      if (byte === 0xc2 && following >= 0x80 && following < 0xa0) {
        byte = following;
        trailing = 0;
        at++;
      }
      const control = byte < 0x20 ? byte !== 0x09 : byte === 0x7f || (byte >= 0x80 && byte < 0xa0 && trailing === 0);
      if (control) this.string(`\\x${byte.toString(16).padStart(2, "0")}`);
      else this.byte(byte);
      trailing =
        byte >= 0xc2 && byte <= 0xf4 ? Math.clz32(~byte << 24) - 1 : byte >> 6 === 2 ? Math.max(0, trailing - 1) : 0;
    }
  }
}
