/** What a LineSearcher gives, as rows of JSON: a shard writes them, and `rxgrep --server` plays them back. */
import type { SearchedFile } from "../../search/lines/haystack.js";
import type { Notices } from "../../search/lines/notices.js";
import { type FileTotals, Line, type Needs, type Sink, viewOf } from "../../search/lines/sink.js";
import type { LineRequest, NearQuery, SnippetChoice } from "../../search/searcher/line-searcher.js";

/** One of LineSearcher's methods, with its arguments. */
export type Question =
  | { readonly ask: "holdsSeveral" }
  | ({ readonly request: LineRequest } & (
      | { readonly ask: "search"; readonly needs: Needs }
      | { readonly ask: "explain" | "tally" }
      | { readonly ask: "snippets"; readonly options: SnippetChoice }
      | { readonly ask: "hits"; readonly queries: readonly NearQuery[]; readonly limit?: number }
    ));

const SELECTED = 1;
const AFTER_GAP = 2;
const SEVERAL = 4;

/** A line's bytes are the characters of `text`. Its length and its spans count from its start. */
type LineRow = [text: string, length: number, offset: number, number: number, spans: number[], flags: number];

export type Row =
  | [kind: "line", ...line: LineRow, entry?: string]
  | [kind: "begin", file: Omit<SearchedFile, "done">]
  | [kind: "end", totals: FileTotals]
  | [kind: keyof Notices, message: string, topic?: string]
  /** One item of a list, and what the method returns. */
  | [kind: "item" | "result", value: unknown];

/** `make` is called only if the row is wanted. */
export type RowWriter = (make: () => Row) => void;

export function noticesInto(write: RowWriter): Notices {
  return {
    note: (message) => write(() => ["note", message]),
    hint: (message, topic) => write(() => ["hint", message, topic]),
    error: (message) => write(() => ["error", message]),
  };
}

export function sinkInto(write: RowWriter, needs: Needs): Sink {
  return {
    needs,
    begin: (file) => write(() => ["begin", { path: file.path, zeroAt: file.zeroAt }]),
    line: (line) => write(() => rowOf(line)),
    end: ({ counted, lines, matches, bytes }) => write(() => ["end", { counted, lines, matches, bytes }]),
  };
}

function rowOf({ text, start, end, next, shift, number, spans, selected, afterGap, several, entry }: Line): Row {
  let bytes = "";
  for (let at = start; at < next; at = text.end) {
    text.cover(at);
    const { buffer, byteOffset } = text.bytes;
    bytes += Buffer.from(buffer, byteOffset + at - text.base, Math.min(next, text.end) - at).toString("latin1");
  }
  const flags = (selected ? SELECTED : 0) | (afterGap ? AFTER_GAP : 0) | (several ? SEVERAL : 0);
  const row: LineRow = [bytes, end - start, start + shift, number, spans.map((at) => at - start), flags];
  return entry === undefined ? ["line", ...row] : ["line", ...row, entry];
}

/** Hands rows to a sink. A file whose lines come from two shards reaches it as one. */
export class RowPlayer {
  /** Set between shards: whether the next one's text continues that of the last. */
  continues = false;
  private file: SearchedFile | undefined = undefined;
  /** Of the file so far. The sink hears of its end only when another begins. */
  private totals: FileTotals | undefined = undefined;

  constructor(private readonly sink: Sink) {}

  get satisfied(): boolean {
    return this.sink.full === true || (this.sink.needs.enough === "one line" && (this.totals?.counted ?? 0) > 0);
  }

  play(row: Row): void {
    if (row[0] === "line") {
      const [, bytes, length, offset, number, spans, flags, entry] = row;
      const line = new Line(viewOf(Buffer.from(bytes, "latin1")), offset, entry);
      line.set(0, length, bytes.length, spans, (flags & SELECTED) !== 0);
      line.number = number;
      line.afterGap = (flags & AFTER_GAP) !== 0;
      line.several = (flags & SEVERAL) !== 0;
      if (!this.file?.done) this.sink.line(line);
    } else if (row[0] === "begin") {
      if (!this.continues || this.file?.path !== row[1].path) {
        this.finish();
        this.file = { ...row[1], done: false };
        this.sink.begin(this.file);
      }
      this.continues = false;
    } else if (row[0] === "end") {
      const { counted = 0, lines = 0, matches = 0 } = this.totals ?? {};
      const more = row[1];
      this.totals = {
        ...more,
        counted: counted + more.counted,
        lines: lines + more.lines,
        matches: matches + more.matches,
      };
    }
  }

  finish(): void {
    if (this.totals !== undefined) this.sink.end(this.totals);
    this.totals = undefined;
  }
}
