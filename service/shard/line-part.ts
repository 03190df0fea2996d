import type { Lines } from "../../ds-lib/corpus/lines.js";
import { LINE_FEED } from "../../ds-lib/corpus/special-bytes.js";
import { Execution } from "../../executors/execute.js";
import type { LineColumns } from "../wire/calls.js";
import { DOCUMENT_BYTES, LINE_BYTES } from "../wire/columns.js";
import type { Part, Place } from "../wire/shard-calls.js";
import type { Task } from "./shard.js";

/** The lines in which a match starts within the slice. The first and the last may reach into its neighbours. */
export function findLinePart(task: Task, lines: Lines): Part<LineColumns> {
  const { corpus, syntax, options, limit } = task;
  const { documents } = corpus;
  const execution = new Execution(corpus, syntax, { ...options, report: "leftmost", lines: true });
  const { found } = execution;
  const table = new LineTable(task);
  let { skip } = task;
  let first: number | undefined;
  let rest: Place | undefined;
  let reach = 0;
  let document = -1;
  while (rest === undefined && execution.nextBatch()) {
    for (let at = 0; at < found.count && rest === undefined; at++) {
      const position = found.positions[at];
      if (position < reach) continue;
      if (document < 0 || position > documents.end(document)) document = documents.at(position);
      const floor = documents.start(document);
      const ceiling = documents.end(document);
      const start = lines.startOf(position, floor);
      // What follows a document's last line end is not a line.
      if (start === ceiling) continue;
      const end = lines.endOf(start, ceiling);
      first ??= position;
      reach = lines.after(end);
      const lineEnd = end === ceiling ? 0 : lines.window.byteAt(end) === LINE_FEED ? 1 : reach === end + 2 ? 2 : 3;
      if (skip > 0) skip--;
      else if (table.length === limit || !table.add(document, lines.numberAt(start, floor), start, end, lineEnd)) {
        rest = { position, skip: 0 };
      }
    }
    execution.skipTo(reach);
  }
  execution.release();
  return { results: table.columns(), first, reach, rest };
}

class LineTable {
  private readonly documents: string[] = [];
  private readonly documentOffsets: number[] = [];
  private readonly documentLengths: number[] = [];
  private readonly lineCounts: number[] = [];
  private readonly lineNumbers: number[] = [];
  private readonly offsets: number[] = [];
  private readonly lineEnds: number[] = [];
  private text = Buffer.allocUnsafe(1024);
  private textBytes = 0;
  private replyBytes = 0;
  private document = -1;

  constructor(private readonly task: Task) {}

  get length(): number {
    return this.offsets.length;
  }

  /** Adds the line at positions [start, end), ended by `LINE_ENDS[lineEnd]`. False if the reply has no room for it. */
  add(document: number, lineNumber: number, start: number, end: number, lineEnd: number): boolean {
    const { corpus, base, maxBytes } = this.task;
    const name = document === this.document ? undefined : corpus.documents.name(document);
    const length = end - start + 1;
    this.replyBytes += LINE_BYTES + length + (name === undefined ? 0 : DOCUMENT_BYTES + Buffer.byteLength(name));
    if (this.replyBytes > maxBytes) return false;
    if (name !== undefined) {
      this.document = document;
      this.documents.push(name);
      this.documentOffsets.push(corpus.documents.start(document) - document - base);
      this.documentLengths.push(corpus.documents.end(document) - corpus.documents.start(document));
      this.lineCounts.push(0);
    }
    this.lineCounts[this.lineCounts.length - 1]++;
    this.lineNumbers.push(lineNumber);
    this.offsets.push(start - document - base);
    this.lineEnds.push(lineEnd);
    if (this.textBytes + length > this.text.length) {
      const larger = Buffer.allocUnsafe(Math.min(maxBytes, 4 * (this.textBytes + length)));
      this.text.copy(larger, 0, 0, this.textBytes);
      this.text = larger;
    }
    corpus.read(start, end, this.text, this.textBytes);
    this.textBytes += length;
    this.text[this.textBytes - 1] = LINE_FEED;
    return true;
  }

  columns(): LineColumns {
    return {
      documents: this.documents,
      documentOffsets: new Float64Array(this.documentOffsets),
      documentLengths: new Float64Array(this.documentLengths),
      lineCounts: new Float64Array(this.lineCounts),
      lineNumbers: new Float64Array(this.lineNumbers),
      offsets: new Float64Array(this.offsets),
      text: this.text.subarray(0, this.textBytes),
      lineEnds: Buffer.from(this.lineEnds),
    };
  }
}
