import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { crc32 } from "../../ds-lib/crc32.js";
import { type ReadOptions, SourceReader } from "./source-reader.js";
import { type Stamp, stampOf } from "./stamp.js";

const SEPARATOR_BYTES = Uint8Array.of(SEPARATOR);

/** A file as it goes into the corpus: its documents with a separator between them. The counts cover what was read. */
export class FileText {
  readonly reader: SourceReader;
  readonly stamp: Stamp;
  readonly documents: { readonly name: string; length: number }[] = [];
  length = 0;
  /** Of the text and the FASTA ids, so that a file's checksum is that of any file that it is the start of, so far. */
  checksum = 0;
  hasStraySeparator = false;
  private readonly name: string;
  private readonly pieces: Iterator<string | Uint8Array, undefined>;
  private pending: string | Uint8Array | undefined;

  /** `name` is that of a document without an id. */
  constructor(path: string, name: string, options: ReadOptions, named: boolean) {
    // As the document table will give it back, where the file's name is not UTF-8.
    this.name = Buffer.from(name).toString();
    const now = Date.now();
    this.reader = new SourceReader(path, options, named);
    this.stamp = stampOf(this.reader.stats, now);
    this.pieces = this.reader.pieces();
    if (!this.reader.fasta) this.documents.push({ name: this.name, length: 0 });
  }

  get atEnd(): boolean {
    this.pending ??= this.pieces.next().value;
    if (typeof this.pending === "string" && this.documents.length === 0) {
      this.startDocument(this.pending);
      this.pending = this.pieces.next().value;
    }
    return this.pending === undefined;
  }

  /** The next bytes, at most `limit`, which last until the next call. Undefined at the end. */
  read(limit = Number.POSITIVE_INFINITY): Uint8Array | undefined {
    if (this.atEnd) return undefined;
    const piece = this.pending as string | Uint8Array;
    this.pending = undefined;
    if (typeof piece === "string") {
      this.startDocument(piece);
      this.length++;
      return SEPARATOR_BYTES;
    }
    const bytes = piece.length > limit ? piece.subarray(0, limit) : piece;
    if (piece.length > limit) this.pending = piece.subarray(limit);
    this.documents[this.documents.length - 1].length += bytes.length;
    this.length += bytes.length;
    this.checksum = crc32(bytes, this.checksum);
    this.hasStraySeparator ||= Buffer.prototype.includes.call(bytes, SEPARATOR);
    return bytes;
  }

  /** Reads `length` bytes, and tells whether they are the text that had `checksum`. */
  startsWith(length: number, checksum: number): boolean {
    while (!this.atEnd && this.length < length) this.read(length - this.length);
    return this.length === length && this.checksum === checksum;
  }

  private startDocument(id: string): void {
    this.documents.push({ name: id || this.name, length: 0 });
    this.checksum = crc32(`>${id}\n`, this.checksum);
  }
}
