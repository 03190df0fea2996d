import { usageError } from "../../../ds-lib/errors.js";
import { noBlocks, parseRecordUnit } from "../../../search/features/records/record-unit.js";
import type { RecordCounts } from "../../../search/searcher/line-searcher.js";
import { createPrinter } from "../printing/create-printer.js";
import { type Job, layoutFor } from "./job.js";

/** Prints the selected lines or records, or their counts or files. */
export async function printLines(job: Job): Promise<boolean> {
  const { request, searcher, output } = job;
  const unit = parseRecordUnit(request.records?.unit ?? "line");
  const page = request.records?.page;
  const layout = await layoutFor(job);
  if (page !== undefined && layout.format !== "json" && (layout.format !== "lines" || layout.quiet)) {
    throw usageError("--skip and --limit page through records that are printed; leave them out to count or list");
  }
  const printer = createPrinter(unit === "line" ? layout : { ...layout, context: true }, output);
  const counts = await searcher.search(request, printer);
  const found = printer.finish();
  if (counts !== undefined) noteRecords(job, counts);
  return found;
}

/** Says which page was shown, or that the text has no block at all. */
export function noteRecords(
  { request: { records }, output, messages }: Job,
  { shown, total, sawBlock }: RecordCounts,
): void {
  const unit = parseRecordUnit(records?.unit ?? "line");
  output.flush();
  if (typeof unit === "object" && !sawBlock) messages.note(noBlocks(unit));
  else if (records?.page !== undefined) {
    const range = `records ${records.page.skip + 1} to ${records.page.skip + shown} of ${total}`;
    messages.note(`showing ${shown === 0 ? `none of ${total} records` : range}`);
  }
}

export async function printPlans({ request, searcher, output }: Job): Promise<boolean> {
  for (const plan of await searcher.explain(request)) output.userString(`${plan}\n`);
  return true;
}
