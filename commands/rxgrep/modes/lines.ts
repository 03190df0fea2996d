import { usageError } from "../../../ds-lib/errors.js";
import { noBlocks, parseRecordUnit } from "../../../search/features/records/record-unit.js";
import { createPrinter } from "../printing/create-printer.js";
import { type Job, layoutFor } from "./job.js";

/** Prints the selected lines or records, or their counts or files. */
export async function printLines(job: Job): Promise<boolean> {
  const { request, searcher, output, messages } = job;
  const unit = parseRecordUnit(request.records?.unit ?? "line");
  const page = request.records?.page;
  const layout = await layoutFor(job);
  if (page !== undefined && layout.format !== "json" && (layout.format !== "lines" || layout.quiet)) {
    throw usageError("--skip and --limit page through records that are printed; leave them out to count or list");
  }
  const printer = createPrinter(unit === "line" ? layout : { ...layout, context: true }, output);
  const counts = await searcher.search(request, printer);
  const found = printer.finish();
  output.flush();
  if (typeof unit === "object" && !counts?.sawBlock) messages.note(noBlocks(unit));
  else if (page !== undefined && counts !== undefined) {
    const { shown, total } = counts;
    const range = `records ${page.skip + 1} to ${page.skip + shown} of ${total}`;
    messages.note(`showing ${shown === 0 ? `none of ${total} records` : range}`);
  }
  return found;
}

export async function printPlans({ request, searcher, output }: Job): Promise<boolean> {
  for (const plan of await searcher.explain(request)) output.userString(`${plan}\n`);
  return true;
}
