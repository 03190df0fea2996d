import type { ConstructProgress } from "../../construct/options/options.js";
import { formatBytes } from "../../ds-lib/display.js";

const WIDTH = 30;
const REDRAW_MS = 100;
/** Bytes indexed in a millisecond, until the first segment shows better: about what a suffix array takes. */
const GUESSED_RATE = 10_000;
const ERASE_LINE = "\r\x1b[K";

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that is redrawn in place: `#` for text that is indexed, `-` for text that is read and being indexed. */
export class ProgressBar {
  private readonly started = performance.now();
  private progress: ConstructProgress = { read: 0, indexed: 0, total: undefined };
  /** When the last segment was stored or, before that, when reading began. */
  private since = this.started;
  private rate = GUESSED_RATE;
  private shownShare = 0;
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();

  constructor(private readonly terminal: Terminal) {
    this.draw();
  }

  update(progress: ConstructProgress): void {
    const now = performance.now();
    if (progress.indexed > this.progress.indexed) this.rate = progress.indexed / (now - this.started);
    if (progress.indexed > this.progress.indexed || progress.read === 0) this.since = now;
    this.progress = progress;
  }

  /** Makes room for a message. The bar comes back below it. */
  erase(): void {
    this.terminal.write(ERASE_LINE);
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  /** A segment takes seconds and reports nothing meanwhile, so its part is a guess that nears it and never arrives. */
  private shareDone(total: number): number {
    const { read, indexed } = this.progress;
    const pending = read - indexed;
    const likely = this.rate * (performance.now() - this.since);
    const guessed = pending > 0 ? 0.99 * pending * Math.tanh(likely / pending) : 0;
    this.shownShare = Math.max(this.shownShare, Math.min(1, (indexed + guessed) / total));
    return this.shownShare;
  }

  private draw(): void {
    const { read, total } = this.progress;
    const seconds = `${((performance.now() - this.started) / 1000).toFixed(1)} s`;
    let line = `${formatBytes(read)} read, ${seconds}`;
    if (total) {
      const cells = (bytes: number): number => Math.round(WIDTH * Math.min(1, bytes / total));
      const share = this.shareDone(total);
      const bar = "#"
        .repeat(cells(share * total))
        .padEnd(cells(read), "-")
        .padEnd(WIDTH);
      line = `[${bar}] ${Math.floor(100 * share)}% of ${formatBytes(total)}, ${seconds}`;
    }
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }
}
