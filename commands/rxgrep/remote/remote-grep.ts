/**
 * `rxgrep --server`. The server picks the lines that may match. They are searched again here, as pieces of their
 * files, so that every flag means what it does without a server.
 */
import { posix } from "node:path";
import { isWithin } from "../../../construct/sources/file-names.js";
import { PathFilter } from "../../../construct/sources/path-filter.js";
import { usageError } from "../../../ds-lib/errors.js";
import { findExecutor } from "../../../executors/execute.js";
import { Client } from "../../../service/client/client.js";
import { spellPattern } from "../../../service/client/spelling.js";
import { readTls } from "../../cli/tls-flags.js";
import type { Job } from "../job.js";
import { Searcher } from "../matching/searcher.js";
import { MODE_FLAGS } from "../modes.js";
import type { FileTotals, Printer } from "../printing/printer.js";
import type { SearchedFile } from "../sources/haystack.js";
import { Excerpts } from "./excerpts.js";
import { SERVER_MODE } from "./server-mode.js";

const PAGE_LINES = 20_000;

/** These need files without a match, or say how to read files. So do the other modes. */
const REFUSED_FLAGS = ["files-without-match", "stats", "index", "hidden", "no-ignore", "encoding", "fasta"];

export async function run(job: Job): Promise<boolean> {
  const { flags, selection, output } = job;
  if (flags.server === undefined) throw usageError("the --tls flags are for a server; add --server HOST:PORT");
  const isOwn = (name: string): boolean => SERVER_MODE.flags.some((own) => own === name);
  const refused = job.args.order.find((name) => REFUSED_FLAGS.includes(name) || (name in MODE_FLAGS && !isOwn(name)));
  if (refused !== undefined) throw usageError(`--${refused} cannot be used with --server; leave one of them out`);
  const syntax = job.syntax();
  const finder = job.finder(syntax);
  if (finder.spansLines) throw usageError("with --server a match keeps within a line; leave out -U");
  const wanted = pathTest(job);
  const executor = flags.executor === undefined ? undefined : findExecutor(flags.executor);
  const query = selection.invert ? "^" : spellPattern(syntax);

  const client = await Client.connect(flags.server, { tls: readTls(flags) });
  if (flags.explain) {
    output.userString(`${await client.explain(query, { executor, lines: true })}\n`);
    return true;
  }
  // Any query waits for shards that are still loading, whose documents the status would leave out.
  await client.extractBytes(0, 0);
  const { documents } = await client.status();
  const printer = acrossPages(job.printer(job.layout(documents > 1)), (file) => excerpts.lengths.get(file));
  const searcher = new Searcher(finder, selection, printer, () => output.flush());
  const fetched = printer.needs.text && !selection.invert ? selection : { before: 0, after: 0 };
  const excerpts: Excerpts = new Excerpts(client, wanted, fetched, selection.before, (found) => searcher.search(found));
  if (selection.maxCount > 0) {
    for await (const page of client.pages("findLines", query, { executor, pageSize: PAGE_LINES })) {
      await excerpts.add(page);
      if (printer.needs.enough === "one line" && printer.selectedAny()) break;
    }
  }
  excerpts.finish();
  return printer.finish();
}

/** Operands, `-g` and `-t` choose among the server's documents by their names. */
function pathTest({ flags, args }: Job): (path: string) => boolean {
  const filter = new PathFilter(flags.glob, flags.type, flags["type-not"]);
  const roots = args.operands.slice(flags.regexp || flags.file ? 0 : 1).map((path) => posix.join(path, "."));
  const everywhere = roots.length === 0 || roots.includes(".");
  return (path) => (everywhere || roots.some((root) => isWithin(path, root))) && filter.reaches(path, 0);
}

/** The searcher ends its last file after each page. The printer hears of that only when another file begins. */
function acrossPages(
  printer: Printer,
  lengthOf: (file: SearchedFile) => number | undefined,
): Printer & { selectedAny(): boolean } {
  let file: SearchedFile;
  let totals: FileTotals | undefined;
  let selected = false;
  const endFile = (): void => {
    if (totals === undefined) return;
    const { counted, lines, matches, bytes } = totals;
    printer.end({ counted, lines, matches, bytes: lengthOf(file) ?? bytes });
    totals = undefined;
  };
  return {
    needs: printer.needs,
    begin(next) {
      endFile();
      file = next;
      printer.begin(next);
    },
    line: (line) => printer.line(line),
    end(soFar) {
      totals = soFar;
      selected ||= soFar.lines > 0;
    },
    finish() {
      endFile();
      return printer.finish();
    },
    selectedAny: () => selected,
  };
}
