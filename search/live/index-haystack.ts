import { sourceRecordOf } from "../../construct/records/source-record.js";
import { EntryFlag, type Range } from "../../construct/records/source-table.js";
import { joinPath } from "../../construct/sources/file-names.js";
import type { IndexFile } from "../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Execution } from "../../executors/execute.js";
import type { Haystack, MatchStream, Origin, SearchedFile, Stretch } from "../lines/haystack.js";
import type { Search } from "../query/search.js";
import type { OpenIndex } from "./change-source.js";
import { spreadScan } from "./threads/parallel-scan.js";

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
  positions: Haystack["positions"];
  readonly complete: boolean;
  private last: { readonly to: number; readonly file: SearchedFile | undefined; readonly fasta: boolean } | undefined;

  /** `below` is printed as `shown`. `wanted` is asked about the part of a path that follows `below`. */
  constructor(
    private readonly index: OpenIndex,
    private readonly below: string,
    private readonly shown: string,
    private readonly wanted?: (rest: string) => boolean,
    private readonly threads = 1,
  ) {
    this.corpus = index.corpus;
    this.indexPath = index.file.path;
    this.indexFile = index.file;
    this.entries = below === "" ? [0, index.table.count] : index.table.below(below);
    const [first, end] = index.table.documents(...this.entries);
    const { documents } = index.corpus;
    this.positions = { from: documents.start(first), to: documents.start(end) };
    this.complete = wanted === undefined;
  }

  spread(search: Search, execution: Execution): MatchStream | undefined {
    return this.threads === 1 ? undefined : spreadScan(this, this.indexFile, search, execution, this.threads);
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
      const rest = this.restOf(table.path(entry));
      const zeroAt = (flags & EntryFlag.binary) === 0 ? undefined : this.firstZero(document);
      const file =
        (this.wanted?.(rest) ?? true) ? { path: joinPath(this.shown, rest), zeroAt, done: false } : undefined;
      this.last = { to: table.documents(entry)[1], file, fasta: (flags & EntryFlag.fasta) !== 0 };
    }
    const { file, fasta } = this.last;
    const entry = fasta ? this.corpus.documents.name(document) : undefined;
    return file && { file, entry, offset: 0, repeated: 0, continues: false };
  }

  private firstZero(document: number): number {
    const { documents } = this.corpus;
    const start = documents.start(document);
    return this.corpus.bytes(start, Math.min(documents.end(document), start + ZERO_REACH)).indexOf(0);
  }
}
