import { isUtf8 } from "node:buffer";
import { systemPath } from "../../../construct/sources/file-names.js";
import { isContinuation } from "../../../ds-lib/corpus/special-bytes.js";
import type { SearchedFile } from "../../../search/lines/haystack.js";
import { type FileTotals, type Line, type Needs, type TextView, viewOf } from "../../../search/lines/sink.js";
import type { Output } from "./output.js";
import type { Printer } from "./printer.js";
import { Totals } from "./totals.js";

/** Text is encoded this much at a time, so a line may be longer than a string can be. Base64 needs a multiple of 3. */
const PIECE_BYTES = 3 << 14;

/** Ripgrep's JSON Lines. A match in FASTA has `entry`, `start` and `end` too, and no line number. */
export class JsonPrinter implements Printer {
  readonly needs: Needs;
  private readonly all = new Totals();
  private file!: SearchedFile;
  private path!: Buffer;
  /** Undefined until the file has a line. */
  private ofFile: Totals | undefined = undefined;
  private writtenBefore = 0;

  /** If `quiet`, only the summary is printed. */
  constructor(
    private readonly output: Output,
    numbers: boolean,
    quiet: boolean,
  ) {
    this.needs = { text: !quiet, numbers, spans: true, matchCounts: true, everyFile: quiet, enough: "all" };
  }

  pause(): void {
    this.output.flush();
  }

  begin(file: SearchedFile): void {
    this.file = file;
    this.path = Buffer.from(systemPath(file.path));
    this.ofFile = undefined;
    this.writtenBefore = this.output.written;
  }

  line({ text, start, end, next, spans, selected, number, shift, entry }: Line): void {
    const { output } = this;
    if (this.ofFile === undefined) {
      this.ofFile = new Totals();
      this.open("begin");
      output.string("}}\n");
    }
    this.open(selected ? "match" : "context");
    if (entry !== undefined)
      output.string(`,"entry":${this.quoted(entry)},"start":${start + shift + 1},"end":${end + shift}`);
    output.string(',"lines":');
    this.data(text, start, next);
    output.string(
      `,"line_number":${entry === undefined && this.needs.numbers ? number : null},"absolute_offset":${start + shift},"submatches":[`,
    );
    for (let at = 0; at < spans.length; at += 2) {
      output.string(at === 0 ? '{"match":' : ',{"match":');
      this.data(text, spans[at], spans[at + 1]);
      output.string(`,"start":${spans[at] - start},"end":${spans[at + 1] - start}}`);
    }
    output.string("]}}\n");
  }

  end(totals: FileTotals): void {
    const { ofFile, output } = this;
    const printed = output.written - this.writtenBefore;
    if (ofFile !== undefined || this.needs.everyFile) this.all.add(totals, printed);
    if (ofFile === undefined) return;
    ofFile.add(totals, printed);
    this.open("end");
    output.string(`,"binary_offset":${this.file.zeroAt ?? null},"stats":${JSON.stringify(statsOf(ofFile))}}}\n`);
  }

  finish(): boolean {
    const summary = { data: { elapsed_total: duration(process.uptime()), stats: statsOf(this.all) }, type: "summary" };
    // Ripgrep writes this one message with its keys in order.
    const sorted = (_: string, value: unknown): unknown =>
      typeof value === "object" ? Object.fromEntries(Object.entries(value as object).sort()) : value;
    this.output.string(`${JSON.stringify(summary, sorted)}\n`);
    return this.all.filesWithMatch > 0;
  }

  private open(type: string): void {
    this.output.string(`{"type":"${type}","data":{"path":`);
    this.data(viewOf(this.path), 0, this.path.length);
  }

  /** UTF-8 as `text`, anything else as `bytes` in Base64. */
  private data(text: TextView, from: number, to: number): void {
    const { output } = this;
    let valid = true;
    for (const piece of piecesOf(text, from, to, true)) valid &&= isUtf8(piece);
    output.string(valid ? '{"text":"' : '{"bytes":"');
    for (const piece of piecesOf(text, from, to, valid)) {
      output.string(valid ? this.quoted(piece.toString()).slice(1, -1) : piece.toString("base64"));
    }
    output.string('"}');
  }

  private quoted(text: string): string {
    const json = JSON.stringify(text);
    return this.output.terminal ? json.replace(/[\x7f-\x9f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`) : json;
  }
}

function* piecesOf(text: TextView, from: number, to: number, wholeCharacters: boolean): Generator<Buffer> {
  for (let start = from; start < to; ) {
    let end = Math.min(to, start + PIECE_BYTES);
    const latest = Math.min(to, end + 3);
    while (wholeCharacters && end < latest && isContinuation(text.byteAt(end))) end++;
    const piece = Buffer.allocUnsafe(end - start);
    for (let at = start; at < end; at++) piece[at - start] = text.byteAt(at);
    yield piece;
    start = end;
  }
}

function statsOf(totals: Totals): object {
  return {
    elapsed: duration(totals.seconds),
    searches: totals.files,
    searches_with_match: totals.filesWithMatch,
    bytes_searched: totals.bytesSearched,
    bytes_printed: totals.bytesPrinted,
    matched_lines: totals.lines,
    matches: totals.matches,
  };
}

function duration(seconds: number): object {
  return { secs: Math.floor(seconds), nanos: Math.floor((seconds % 1) * 1e9), human: `${seconds.toFixed(6)}s` };
}
