import { usageError } from "../../../ds-lib/errors.js";
import { noBlocks, parseRecordUnit } from "../../../search/features/records/record-unit.js";
import { integerFlag } from "../../cli/arguments.js";
import type { Job } from "../job.js";
import { CONTEXT_FLAGS, RECORD_FLAGS, refuseTogether } from "./conflicts.js";
import { documentsIn } from "./documents.js";
import { NEAR_FLAGS } from "./flags.js";
import { streamOf } from "./notation.js";
import { RecordPager } from "./record-pager.js";
import { RecordSearch } from "./record-search.js";

export function run(job: Job): boolean {
  const { flags } = job;
  refuseTogether(job, [...RECORD_FLAGS, "limit"], [...NEAR_FLAGS, "explain"]);
  const unit = parseRecordUnit(flags.record ?? "line");
  const skip = integerFlag("--skip", flags.skip, 0);
  const limit = integerFlag("--limit", flags.limit, 0);
  const paged = skip !== undefined || limit !== undefined;
  if (unit === "line" && !paged) {
    // The ordinary search then sees only the matches in the selected lines, and inverts them itself.
    const search = new RecordSearch(job, unit, false);
    return job.grep({
      spansLines: false,
      find: (haystack) => streamOf(search.in(haystack).matches()),
      explain: () => "",
    });
  }
  refuseTogether(job, ["skip", "limit", "record"], CONTEXT_FLAGS);
  const layout = job.layout();
  if (paged && layout.format !== "lines" && layout.format !== "json") {
    throw usageError("--skip and --limit page through records that are printed; leave them out to count or list");
  }
  const printer = job.printer({ ...layout, context: unit !== "line" });
  const pager = new RecordPager(
    job,
    new RecordSearch(job, unit, job.selection.invert),
    printer,
    skip ?? 0,
    limit ?? Infinity,
  );
  for (const stretch of job.stretches(true)) for (const document of documentsIn(stretch)) pager.visit(document);
  const found = pager.finish();
  job.output.flush();
  if (typeof unit === "object" && !pager.sawBlock) job.messages.note(noBlocks(unit));
  else if (paged) job.messages.note(pager.summary);
  return found;
}
