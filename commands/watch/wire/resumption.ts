/** Writers for a search that repeats one which a watcher left unfinished. They leave out what is printed already. */
import type { Printed } from "./printed.js";

type Write = (bytes: Uint8Array) => void;

const LINE_FEED = 0x0a;
/** The one part of the output that differs between two runs. */
const TIMES = /"elapsed(?:_total)?":\{[^}]*\}/g;

export class Resumption {
  private linesToSkip: number;
  /** The lines that must come next, of which the last is unfinished. */
  private readonly expected: string[];
  private line = "";
  private lost = false;
  private messages: string;

  constructor(
    printed: Printed,
    private readonly output: Write,
    private readonly errors: Write,
  ) {
    const { lines, bytes } = printed.tail();
    this.linesToSkip = lines;
    this.expected = bytes.length === 0 ? [] : bytes.toString("latin1").split(/(?<=\n)/);
    this.messages = printed.messages;
  }

  /** Whether all that was printed has been met again. */
  get caughtUp(): boolean {
    return this.expected.length === 0;
  }

  readonly write: Write = (given) => {
    let bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
    while (!this.caughtUp && !this.lost && bytes.length > 0) {
      const end = bytes.indexOf(LINE_FEED) + 1;
      const [expected] = this.expected;
      const isWhole = this.linesToSkip > 0 || expected.endsWith("\n");
      const length = isWhole ? end || bytes.length : Math.min(bytes.length, expected.length - this.line.length);
      if (this.linesToSkip === 0) this.line += bytes.toString("latin1", 0, length);
      bytes = bytes.subarray(length);
      if (isWhole ? end === 0 : this.line.length < expected.length) continue;
      if (this.linesToSkip > 0) this.linesToSkip--;
      else if (this.line.replace(TIMES, "") !== expected.replace(TIMES, "")) this.lost = true;
      else this.expected.shift();
      this.line = "";
    }
    if (this.caughtUp && bytes.length > 0) this.output(bytes);
  };

  readonly warn: Write = (bytes) => {
    const message = Buffer.from(bytes).toString("latin1");
    if (this.messages.includes(message)) this.messages = this.messages.replace(message, "");
    else this.errors(bytes);
  };
}

export const LOST_PLACE =
  "the watcher stopped midway and the files have changed since, so the output is cut; search again";
