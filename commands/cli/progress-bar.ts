import type { ConstructProgress } from "../../construct/options/options.js";
import { formatBytes } from "../../ds-lib/display.js";

const WIDTH = 30;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

interface Terminal {
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that is redrawn in place: `#` for text that is indexed, `-` for text that is read and being indexed. */
export class ProgressBar {
  private readonly started = performance.now();
  private progress: ConstructProgress = { read: 0, indexed: 0, total: undefined };
  /** A segment takes seconds and reports nothing meanwhile, so the clock shows that work goes on. */
  private readonly timer = setInterval(() => this.draw(), REDRAW_MS).unref();

  constructor(private readonly terminal: Terminal) {
    this.draw();
  }

  update(progress: ConstructProgress): void {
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

  private draw(): void {
    const { read, indexed, total } = this.progress;
    const seconds = `${((performance.now() - this.started) / 1000).toFixed(1)} s`;
    let line = `${formatBytes(read)} read, ${seconds}`;
    if (total) {
      const cells = (bytes: number): number => Math.round(WIDTH * Math.min(1, bytes / total));
      const bar = "#".repeat(cells(indexed)).padEnd(cells(read), "-").padEnd(WIDTH);
      line = `[${bar}] ${Math.floor((100 * indexed) / total)}% of ${formatBytes(total)}, ${seconds}`;
    }
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  }
}
