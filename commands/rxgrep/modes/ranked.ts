/** `--rank`: records, their files or their snippets, the best first. */

import type { SearchedFile } from "../../../search/lines/haystack.js";
import type { FileTotals } from "../../../search/lines/sink.js";
import type { RankedFileRecord, RecordCounts } from "../../../search/searcher/line-searcher.js";
import { lineOf } from "../../../search/searcher/plain-line.js";
import { createPrinter } from "../printing/create-printer.js";
import type { Printer } from "../printing/printer.js";
import { anyOf, refuseTogether } from "../settings/flags.js";
import { type Job, layoutFor } from "./job.js";
import { noteRecords } from "./lines.js";
import { snippetChoiceOf, snippetPrinter } from "./snippets.js";

const NO_NEEDS = {
  text: false,
  numbers: false,
  spans: false,
  matchCounts: false,
  everyFile: false,
  enough: "all",
} as const;

export async function printRanked(job: Job): Promise<boolean> {
  refuseTogether(job.args, ["rank"], ["passthru", "stop-on-nonmatch", "include-zero"]);
  const counts = await (anyOf(job.args, ["snippets", "html"]) ? printExcerpts(job) : printRecords(job));
  noteRecords(job, counts);
  return counts.shown > 0;
}

/** Here `-m` counts the matches that are shown of each record. */
async function printExcerpts(job: Job): Promise<RecordCounts> {
  const { request, searcher, output, messages } = job;
  const { maxCount, ...selection } = request.selection;
  const snippets = snippetChoiceOf(job, maxCount, ["rank", "skip", "max-count"]);
  const print = await snippetPrinter(job);
  let cut = false;
  const counts = await searcher.rank({ ...request, selection }, { needs: NO_NEEDS, snippets }, (record) => {
    for (const snippet of record.snippets?.items ?? []) print(snippet, record.score);
    cut ||= record.snippets?.truncated === true;
  });
  output.flush();
  if (cut && maxCount === undefined) messages.note(`showing ${snippets.limit} matches of a record; raise -m for more`);
  return counts;
}

async function printRecords(job: Job): Promise<RecordCounts> {
  const { request, searcher, output } = job;
  const layout = await layoutFor(job);
  const printer = createPrinter({ ...layout, context: request.records?.unit !== "line" }, output);
  const files = new FileRuns(printer);
  const counts = await searcher.rank(request, { needs: printer.needs }, (record) => files.add(record));
  files.flush();
  printer.finish();
  return counts;
}

/** Records of one file that follow each other reach the printer as one file. In a count or a list, all of its do. */
class FileRuns {
  private readonly open = new Map<string, { readonly file: SearchedFile; totals: FileTotals }>();

  constructor(private readonly printer: Printer) {}

  add({ file, totals, line, score }: RankedFileRecord): void {
    const { printer, open } = this;
    const run = open.get(file.path);
    if (run === undefined) {
      if (printer.needs.text) this.flush();
      const begun = { ...file, done: false };
      open.set(file.path, { file: begun, totals });
      if (printer.needs.text) printer.begin(begun);
    } else {
      const sum = (name: keyof FileTotals): number => run.totals[name] + totals[name];
      run.totals = { counted: sum("counted"), lines: sum("lines"), matches: sum("matches"), bytes: sum("bytes") };
    }
    if (line !== undefined) printer.line(Object.assign(lineOf(line), { score }));
  }

  flush(): void {
    const { printer, open } = this;
    for (const { file, totals } of open.values()) {
      if (!printer.needs.text) printer.begin(file);
      printer.end(totals);
    }
    open.clear();
  }
}
