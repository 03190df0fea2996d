import { TextWindow } from "../../../ds-lib/corpus/text-window.js";
import { jsonLine, oneLine } from "../../../ds-lib/display.js";
import { TallyCounter } from "../../../search/features/tally/tally.js";
import { integerFlag } from "../../cli/arguments.js";
import type { Job } from "../job.js";
import type { Stretch } from "../sources/haystack.js";
import { CONTEXT_FLAGS, LINE_FLAGS, refuseTogether } from "./conflicts.js";
import { matchedDocuments, perHaystack } from "./documents.js";
import { finderOf, regexSettingsOf, syntaxOf, wantsNear } from "./notation.js";

/** As `uniq -c` pads them. */
const COUNT_COLUMNS = 7;

export function run(job: Job): boolean {
  const { flags, output } = job;
  refuseTogether(job, ["tally"], [...LINE_FLAGS, ...CONTEXT_FLAGS, "snippets", "html"]);
  const limit = integerFlag("--limit", flags.limit, 0);
  const finder = finderOf(job);
  const matchedIn = matchedDocuments(finder);
  const windowOf = perHaystack(({ corpus }) => new TextWindow(corpus));
  const counter = new TallyCounter();
  for (const stretch of job.stretches(finder.spansLines)) {
    const { corpus } = stretch.haystack;
    if (isWholeIndex(job, stretch) && !wantsNear(job)) {
      const { overlap, multiline, executor } = regexSettingsOf(job);
      counter.addMatches(corpus, syntaxOf(job), {
        report: overlap ? "starts" : "leftmost",
        lines: !multiline,
        executor,
      });
      continue;
    }
    const window = windowOf(stretch.haystack);
    for (const { document, matches } of matchedIn(stretch)) {
      for (const end = corpus.documents.end(document); matches.position <= end; matches.next(0)) {
        counter.addText(window, matches.position, matches.end - matches.position);
      }
    }
  }
  const { items, truncated, distinct } = counter.result(limit);
  for (const item of items) {
    if (flags.json) output.string(jsonLine(item));
    else output.userString(`${String(item.count).padStart(COUNT_COLUMNS)} ${oneLine(item.text)}\n`);
  }
  output.flush();
  if (truncated) job.messages.note(`showing ${items.length} of ${distinct} strings; raise --limit for more`);
  return distinct > 0;
}

/** Cursor sizes cover all of an index, or nothing. */
function isWholeIndex({ flags }: Job, { haystack, from, to }: Stretch): boolean {
  const filtered = flags.glob ?? flags.type ?? flags["type-not"];
  return haystack.indexPath !== undefined && to - from === haystack.corpus.documents.count && filtered === undefined;
}
