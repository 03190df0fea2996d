import { LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import type { Client } from "../../../service/client/client.js";
import type { LineColumns } from "../../../service/wire/calls.js";
import { LINE_ENDS } from "../../../service/wire/columns.js";
import type { Selection } from "../settings.js";
import type { SearchedFile, Stretch } from "../sources/haystack.js";
import { ScanBatch } from "../sources/scan-batch.js";
import { RemoteDocument } from "./remote-document.js";

const LINE_END_BYTES = LINE_ENDS.map((end) => Buffer.from(end));

/** Puts the server's lines, and the context around them, together into pieces of files that rxgrep can search. */
export class Excerpts {
  /** Of the documents so far. */
  readonly lengths = new WeakMap<SearchedFile, number>();
  private readonly batch = new ScanBatch();
  private document: RemoteDocument | undefined = undefined;
  private file: SearchedFile = { path: "", done: true };
  /** The offset and the number of the line that would continue the open piece. */
  private nextOffset = -1;
  private nextLine = 1;

  /** `fetched` is the context that the server's lines lack. */
  constructor(
    private readonly client: Client,
    private readonly wanted: (path: string) => boolean,
    private readonly fetched: Pick<Selection, "before" | "after">,
    private readonly before: number,
    private readonly search: (stretches: Iterable<Stretch>) => void,
  ) {}

  async add(page: LineColumns): Promise<void> {
    const { batch, fetched } = this;
    let from = 0;
    const paths = page.documents.decode();
    for (let number = 0, at = 0; number < paths.length; number++) {
      const document = this.enter(page, number, paths[number]);
      for (const stop = at + page.lineCounts[number]; at < stop; at++) {
        const text = page.text.subarray(from, page.text.indexOf(LINE_FEED, from));
        from += text.length + 1;
        if (this.file.done) continue;
        const line = page.lineNumbers[at];
        const offset = page.offsets[at] - document.start;
        const before = Math.min(fetched.before, line - this.nextLine);
        if (before > 0) {
          const { bytes } = await document.before(offset, before);
          this.append(offset - bytes.length, line - before, before, bytes);
        }
        if (line >= this.nextLine) this.append(offset, line, 1, text, LINE_END_BYTES[page.lineEnds[at]]);
        const after = line + 1 + fetched.after - this.nextLine;
        if (after > 0) {
          const { bytes, lines } = await document.after(this.nextOffset, after);
          this.append(this.nextOffset, this.nextLine, lines, bytes);
        }
        if (batch.full) this.search(batch.cut(this.before));
      }
    }
    // What has come is shown before the next page is asked for.
    if (this.nextOffset >= 0) this.search(batch.cut(this.before));
  }

  finish(): void {
    this.search(this.batch.flush());
  }

  /** A document may go on from the page before. */
  private enter(page: LineColumns, number: number, path: string): RemoteDocument {
    if (this.document?.start === page.documentOffsets[number]) return this.document;
    this.file = { path, done: !this.wanted(path) };
    this.lengths.set(this.file, page.documentLengths[number]);
    this.nextOffset = -1;
    this.nextLine = 1;
    this.document = new RemoteDocument(this.client, page.documentOffsets[number], page.documentLengths[number]);
    return this.document;
  }

  private append(offset: number, firstLine: number, lines: number, ...pieces: Uint8Array[]): void {
    if (offset !== this.nextOffset)
      this.batch.begin({ file: this.file, offset, firstLine, repeated: 0, continues: false });
    for (const piece of pieces) this.batch.append(piece);
    this.nextOffset = pieces.reduce((end, piece) => end + piece.length, offset);
    this.nextLine = firstLine + lines;
  }
}
