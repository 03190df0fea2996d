import { LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { SearchedFile } from "../../../search/lines/haystack.js";
import type { FileTotals, Needs } from "../../../search/lines/sink.js";
import type { Layout } from "../settings/layout.js";
import { COLORS, colored } from "./colors.js";
import type { Output } from "./output.js";
import type { Printer } from "./printer.js";

const COLON = 0x3a;

/** At most one line a file: `-c`, `--count-matches`, `-l`, `--files-without-match` and `-q`. */
export class SummaryPrinter implements Printer {
  readonly needs: Needs;
  private file!: SearchedFile;
  private success = false;

  constructor(
    private readonly layout: Layout,
    private readonly output: Output,
  ) {
    const { format } = layout;
    this.needs = {
      text: false,
      numbers: false,
      spans: false,
      matchCounts: format === "count-matches",
      everyFile: format === "files-without",
      enough: format === "quiet" ? "one line" : format.startsWith("files") ? "one line a file" : "all",
    };
  }

  pause(): void {
    this.output.flush();
  }

  begin(file: SearchedFile): void {
    this.file = file;
  }

  line(): void {}

  end({ counted, matches }: FileTotals): void {
    const { output } = this;
    const { format, paths } = this.layout;
    if (counted > 0 === (format === "files-without")) return;
    this.success = true;
    if (format === "files-with" || format === "files-without") this.path(LINE_FEED);
    else if (format !== "quiet") {
      if (paths) this.path(COLON);
      output.number(format === "count" ? counted : matches);
      output.byte(LINE_FEED);
    }
  }

  finish(): boolean {
    return this.success;
  }

  private path(terminator: number): void {
    const { output, layout } = this;
    output.bytes(colored(output.name(this.file.path), COLORS.path, layout.color));
    output.byte(layout.nullAfterPath ? 0 : terminator);
  }
}
