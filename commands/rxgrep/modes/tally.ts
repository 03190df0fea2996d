import { jsonLine, oneLine } from "../../../ds-lib/display.js";
import { integerFlag } from "../../cli/arguments.js";
import { CONTEXT_FLAGS, LINE_FLAGS, refuseTogether } from "../settings/flags.js";
import type { Job } from "./job.js";

/** As `uniq -c` pads them. */
const COUNT_COLUMNS = 7;

export async function printTally({ args, flags, request, searcher, output, messages }: Job): Promise<boolean> {
  refuseTogether(args, ["tally"], [...LINE_FLAGS, ...CONTEXT_FLAGS, "snippets", "html"]);
  const { items, truncated, distinct } = await searcher.tally(request, integerFlag("--limit", flags.limit, 0));
  for (const item of items) {
    if (flags.json) output.string(jsonLine(item));
    else output.userString(`${String(item.count).padStart(COUNT_COLUMNS)} ${oneLine(item.text)}\n`);
  }
  output.flush();
  if (truncated) messages.note(`showing ${items.length} of ${distinct} strings; raise --limit for more`);
  return distinct > 0;
}
