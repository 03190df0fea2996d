/** Printers for other threads: each prints some files into memory, and the one that has the output takes that over. */
import type { Fork, Forks } from "../../../search/lines/sink.js";
import type { Layout } from "../settings/layout.js";
import { JsonPrinter } from "./json-printer.js";
import { LinePrinter } from "./line-printer.js";
import { Output } from "./output.js";
import type { ForkablePrinter, Printed, Printer } from "./printer.js";
import { SummaryPrinter } from "./summary-printer.js";

/** A fork that has more to print gives up, so that memory stays bounded. */
const MAX_FORK_BYTES = 16 << 20;

export interface Recipe {
  readonly layout: Layout;
  readonly terminal: boolean;
  readonly escapes: boolean;
}

export function plainPrinter(layout: Layout, output: Output): ForkablePrinter {
  if (layout.format === "json") return new JsonPrinter(layout, output);
  return layout.format === "lines" && !layout.quiet
    ? new LinePrinter(layout, output)
    : new SummaryPrinter(layout, output);
}

export function forkOf({ layout, terminal, escapes }: Recipe): Fork {
  const pieces: Uint8Array[] = [];
  const keep = (bytes: Uint8Array): void => {
    if (output.written > MAX_FORK_BYTES) throw new RangeError("too much output for a fork");
    pieces.push(new Uint8Array(bytes));
  };
  const output = new Output(keep, terminal, escapes, true);
  const printer = plainPrinter(layout, output);
  const result = (): Printed => {
    output.flush();
    return { pieces, state: printer.state() };
  };
  return Object.assign(printer, { result, pause: undefined });
}

/** Lets other threads print for `printer`, if its layout allows that. */
export function withForks(printer: ForkablePrinter, layout: Layout, { terminal, escapes }: Output): Printer {
  if (layout.links !== undefined) return printer;
  const recipe = { layout, terminal, escapes };
  const join = (result: unknown): void => printer.join(result as Printed);
  return Object.assign(printer, {
    forks: { worker: "print", recipe, fork: () => forkOf(recipe), join } satisfies Forks,
  });
}
