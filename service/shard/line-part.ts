import { LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import { Execution } from "../../executors/execute.js";
import type { MatchBuffer } from "../../executors/query/match-buffer.js";
import type { LineColumns } from "../wire/calls.js";
import { LINE_ENDS } from "../wire/columns.js";
import type { Part, Place } from "../wire/shard-calls.js";
import { HIT, LENGTH, LINE_END, RECORD_WORDS, START } from "./line-layout.js";
import type { LineNumbers, ResidentLines } from "./line-numbers.js";
import { LineTable } from "./line-table.js";
import type { Task } from "./shard.js";

/** The lines in which a match starts within the slice. The first and the last may reach into its neighbours. */
export function findLinePart(task: Task, numbers: LineNumbers): Part<LineColumns> {
  const execution = new Execution(task.corpus, task.syntax, { ...task.options, report: "leftmost", lines: true });
  const gatherer = new LineGatherer(task, numbers);
  while (gatherer.rest === undefined && execution.nextBatch()) {
    gatherer.takeBatch(execution.found);
    execution.skipTo(gatherer.reach);
  }
  execution.release();
  const { table, first, reach, rest } = gatherer;
  return { results: table.columns(), first, reach, rest };
}

/** Turns ascending matches into lines. */
class LineGatherer {
  readonly table: LineTable;
  /** As in `Part`. */
  first: number | undefined = undefined;
  reach = 0;
  rest: Place | undefined = undefined;
  private skip: number;
  private document = -1;

  constructor(
    private readonly task: Task,
    private readonly numbers: LineNumbers,
  ) {
    this.table = new LineTable(task);
    this.skip = task.skip;
  }

  takeBatch({ positions, count }: MatchBuffer): void {
    for (let at = 0; at < count && this.rest === undefined; ) {
      const plain = this.skip > 0 || positions[at] < this.reach;
      const resident = plain ? undefined : this.numbers.residentAt(positions[at]);
      if (resident === undefined) this.takeOne(positions[at++]);
      else at += this.takeResident(resident, positions, at, count);
    }
  }

  private takeOne(position: number): void {
    if (position < this.reach) return;
    const { corpus } = this.task;
    const { lines } = this.numbers;
    const document = this.documentAt(position);
    const ceiling = corpus.documents.end(document);
    const start = lines.startOf(position, corpus.documents.start(document));
    // What follows a document's last line end is not a line.
    if (start === ceiling) return;
    const end = lines.endOf(start, ceiling);
    const after = lines.after(end);
    const lineEnd = end === ceiling ? 0 : lines.window.byteAt(end) === LINE_FEED ? 1 : after === end + 2 ? 2 : 3;
    if (this.add(position, lines.endsBefore(start), start, end - start, lineEnd)) this.table.copyLine(start, end);
  }

  /** As `takeOne` for each of a run of matches from `positions[from]` on. Returns their number. */
  private takeResident(resident: ResidentLines, positions: Float64Array, from: number, to: number): number {
    const [taken, count] = resident.read(positions, from, to);
    const { records, text, origin } = resident;
    // The kernel's text [copied, added) is of lines that the table has, but not yet with their text.
    let copied = 0;
    let added = 0;
    for (let record = 0; record < count * RECORD_WORDS && this.rest === undefined; record += RECORD_WORDS) {
      const position = positions[from + records[record + HIT]];
      const length = records[record + LENGTH];
      const lineEnd = records[record + LINE_END];
      if (lineEnd === 0 || position < this.reach) {
        if (added > copied) this.table.appendText(text.subarray(copied, added));
        if (lineEnd !== 0) added += length + 1;
        copied = added;
        this.takeOne(position);
      } else if (this.add(position, resident.endsBefore(record), origin + records[record + START], length, lineEnd)) {
        added += length + 1;
      }
    }
    this.table.appendText(text.subarray(copied, added));
    return taken;
  }

  /** The line of the match at `position`, after so many `ends` in the corpus. True if the table now needs its text. */
  private add(position: number, ends: number, start: number, length: number, lineEnd: number): boolean {
    this.first ??= position;
    this.reach = start + length + Math.max(1, LINE_ENDS[lineEnd].length);
    if (this.skip > 0) {
      this.skip--;
      return false;
    }
    const document = this.documentAt(position);
    const number = ends - this.numbers.endsBeforeDocument(document) + 1;
    if (this.table.add(document, number, start, length, lineEnd)) return true;
    this.rest = { position, skip: 0 };
    return false;
  }

  private documentAt(position: number): number {
    const { documents } = this.task.corpus;
    if (this.document < 0 || position > documents.end(this.document)) this.document = documents.at(position);
    return this.document;
  }
}
