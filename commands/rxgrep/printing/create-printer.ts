import type { Layout } from "../settings/layout.js";
import { JsonPrinter } from "./json-printer.js";
import { LinePrinter } from "./line-printer.js";
import type { Output } from "./output.js";
import type { Printer } from "./printer.js";
import { SummaryPrinter } from "./summary-printer.js";
import { Totals } from "./totals.js";

export function createPrinter(layout: Layout, output: Output, quiet: boolean): Printer {
  if (layout.format === "json") return new JsonPrinter(output, layout.lineNumbers, quiet);
  const printer = layout.format === "lines" ? new LinePrinter(layout, output) : new SummaryPrinter(layout, output);
  return layout.stats ? withStats(printer, output) : printer;
}

function withStats(printer: Printer, output: Output): Printer {
  const totals = new Totals();
  let writtenBefore = 0;
  return {
    needs: { ...printer.needs, matchCounts: true, everyFile: true, enough: "all" },
    begin(file) {
      writtenBefore = output.written;
      printer.begin(file);
    },
    pause: () => output.flush(),
    line: (line) => printer.line(line),
    end(ofFile) {
      // Like ripgrep, it counts the bytes of lines, but not those of counts and lists of files.
      totals.add(ofFile, output.written - writtenBefore);
      printer.end(ofFile);
    },
    finish() {
      output.string(totals.toString());
      return printer.finish();
    },
  };
}
