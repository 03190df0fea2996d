import { sourceRecordOf } from "../../../construct/records/source-record.js";
import { EntryFlag, type Range } from "../../../construct/records/source-table.js";
import { joinPath } from "../../../construct/sources/file-names.js";
import type { IndexFile } from "../../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import type { Haystack, Origin, SearchedFile, Stretch } from "./haystack.js";
import type { OpenIndex } from "./target.js";

/** A binary file has a zero byte within this many. */
const ZERO_REACH = 65_536;

/** Whether its documents are named by keys and not by the source table, as in a Spark partition. */
export function holdsKeys({ file, table, corpus: { documents } }: OpenIndex): boolean {
  if (sourceRecordOf(file).kind !== "stream" || documents.count === 0 || table.is(0, "fasta")) return false;
  return documents.count > 1 || documents.name(0) !== table.path(0);
}

/** The part of an index that lies at or below one path. */
export class IndexHaystack implements Haystack {
  readonly corpus: CorpusIndex;
  readonly indexPath: string;
  readonly indexFile: IndexFile;
  readonly entries: Range;
  readonly documents: Range;
  private readonly keyed: boolean;
  private last: { readonly to: number; readonly file: SearchedFile | undefined; readonly fasta: boolean } | undefined;

  /** `below` is printed as `shown`. `wanted` is asked about the part of a path that follows `below`. */
  constructor(
    private readonly index: OpenIndex,
    private readonly below: string,
    private readonly shown: string,
    private readonly wanted?: (rest: string) => boolean,
  ) {
    this.corpus = index.corpus;
    this.indexPath = index.file.path;
    this.indexFile = index.file;
    this.entries = below === "" ? [0, index.table.count] : index.table.below(below);
    this.documents = index.table.documents(...this.entries);
    this.keyed = holdsKeys(index);
  }

  /** The documents of entries [from, to), unless they have none. */
  *stretch(from: number, to: number): Generator<Stretch> {
    const [first, end] = this.index.table.documents(from, to);
    if (first < end) yield { haystack: this, from: first, to: end };
  }

  /** The part of a path in the index that follows `below`. */
  restOf(path: string): string {
    return this.below === "" ? path : path.slice(this.below.length + 1);
  }

  /** Documents are asked about in order. */
  origin(document: number): Origin | undefined {
    const { table } = this.index;
    if (this.last === undefined || document >= this.last.to) {
      const entry = table.entryOf(document);
      const flags = table.flags(entry);
      const rest = this.keyed ? this.corpus.documents.name(document) : this.restOf(table.path(entry));
      const zeroAt = (flags & EntryFlag.binary) === 0 ? undefined : this.firstZero(document);
      const file =
        (this.wanted?.(rest) ?? true) ? { path: joinPath(this.shown, rest), zeroAt, done: false } : undefined;
      const to = this.keyed ? document + 1 : table.documents(entry)[1];
      this.last = { to, file, fasta: (flags & EntryFlag.fasta) !== 0 };
    }
    const { file, fasta } = this.last;
    const entry = fasta ? this.corpus.documents.name(document) : undefined;
    return file && { file, entry, offset: 0, repeated: 0, continues: false };
  }

  private firstZero(document: number): number {
    const { documents } = this.corpus;
    const start = documents.start(document);
    return this.corpus.slice(start, Math.min(documents.end(document), start + ZERO_REACH)).indexOf(0);
  }
}
