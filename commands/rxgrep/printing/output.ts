import { systemPath } from "../../../construct/sources/file-names.js";
import { printable } from "../../../ds-lib/display.js";
import type { TextView } from "../../../search/lines/sink.js";
import { RESET } from "../settings/palette.js";

/** As much as a pipe holds. */
const BUFFER_BYTES = 65_536;
/** Up to this many bytes, a loop copies sooner than a call that needs a view. */
const SHORT_COPY = 48;
/** The same where no view is needed. */
const SHORT_SET = 12;
const MAX_DIGITS = 16;

/** Gathers small writes into large ones. */
export class Output {
  /** For those who ask for `room`. */
  readonly buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  private length = 0;
  private flushed = 0;
  /** Of those written, the bytes of colours and links. */
  controlBytes = 0;

  /**
   * With `escapes`, the control characters in users' text are shown as escapes, so that a terminal cannot obey them.
   * A `part` may come after other output.
   */
  constructor(
    private readonly target: (bytes: Uint8Array) => void,
    readonly terminal: boolean,
    readonly escapes: boolean,
    private readonly part = false,
  ) {}

  /** Whether nothing at all has been printed. */
  get blank(): boolean {
    return this.written === 0 && !this.part;
  }

  get written(): number {
    return this.flushed + this.length;
  }

  /** Where in `buffer` the next `count` bytes go, or -1 if they are too many. `filled` says where they ended. */
  room(count: number): number {
    if (this.length + count > BUFFER_BYTES) this.flush();
    return count > BUFFER_BYTES ? -1 : this.length;
  }

  filled(end: number): void {
    this.length = end;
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
    const { buffer, length } = this;
    const count = to - from;
    if (length + count > BUFFER_BYTES) {
      const fitting = from + BUFFER_BYTES - length;
      this.bytes(source, from, fitting);
      for (let next = fitting; next < to; next += BUFFER_BYTES) {
        this.flush();
        this.bytes(source, next, Math.min(to, next + BUFFER_BYTES));
      }
      return;
    }
    if (count === source.length && count > SHORT_SET) buffer.set(source, length);
    else if (count <= SHORT_COPY) for (let at = 0; at < count; at++) buffer[length + at] = source[from + at];
    else buffer.set(new Uint8Array(source.buffer, source.byteOffset + from, count), length);
    this.length = length + count;
  }

  /** Writes an escape sequence of our own. */
  control(sequence: Uint8Array): void {
    this.controlBytes += sequence.length;
    this.bytes(sequence);
  }

  colored(text: Uint8Array, color: Uint8Array | undefined): void {
    if (color !== undefined) this.control(color);
    this.bytes(text);
    if (color !== undefined) this.control(RESET);
  }

  /** Writes our own words. */
  string(text: string): void {
    if (this.length + 3 * text.length > BUFFER_BYTES) this.bytes(Buffer.from(text));
    else this.length += this.buffer.write(text, this.length);
  }

  /** Writes a string that holds users' text. */
  userString(text: string): void {
    this.string(this.escapes ? printable(text) : text);
  }

  /** Writes positions [from, to) of users' text. */
  userText(text: TextView, from: number, to: number): void {
    if (this.escapes) {
      this.escaped(text, from, to);
      return;
    }
    for (let next = from; next < to; next = text.end) {
      text.cover(next);
      this.bytes(text.bytes, (next - text.base) | 0, (Math.min(to, text.end) - text.base) | 0);
    }
  }

  /** As `userText` for [from, end), and then the line end [end, to) as it is. */
  userLine(text: TextView, from: number, end: number, to: number): void {
    this.userText(text, from, this.escapes ? end : to);
    if (this.escapes) for (let at = end; at < to; at++) this.byte(text.byteAt(at));
  }

  /** The bytes to write for a path or an entry's id. */
  name(name: string): Buffer {
    return this.escapes ? Buffer.from(printable(name).replaceAll("\n", "\\x0a")) : Buffer.from(systemPath(name));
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
