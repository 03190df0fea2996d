/** Where text comes from: an index, or files that were read just now. Either way it is a corpus. */
import type { Range } from "../../../construct/records/source-table.js";
import type { IndexFile } from "../../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";

/** All the documents of a file share this object. */
export interface SearchedFile {
  /** As it is printed. */
  readonly path: string;
  /** In a binary file, the offset of the first zero byte. */
  readonly zeroAt?: number;
  /** Set by whoever has seen enough of the file, so that the rest is not read. */
  done: boolean;
}

/** What a document is: a file, a FASTA entry, or a piece of a large file, made of whole lines. */
export interface Origin {
  readonly file: SearchedFile;
  /** The id of a FASTA entry. */
  readonly entry?: string;
  /** Where in the file a piece starts. */
  readonly offset: number;
  /** The number of its first line, if it does not follow on from the piece before. */
  readonly firstLine?: number;
  /** Bytes at a piece's start that were in the one before. They are there only as context. */
  readonly repeated: number;
  /** Whether another piece follows. */
  readonly continues: boolean;
}

export interface Haystack {
  readonly corpus: CorpusIndex;
  /** Undefined if there is no index, so that the corpus can only be scanned. */
  readonly indexPath: string | undefined;
  /** The open index, if it is one on this machine. */
  readonly indexFile?: IndexFile;
  /** The documents that its stretches lie within. Not empty. */
  readonly documents: Range;
  /** Undefined if the document is not to be searched, as when `-g` leaves it out. */
  origin(document: number): Origin | undefined;
  /** Whether the document is a piece of a file. Only the first and the last can be. */
  isPiece?(document: number): boolean;
}

/**
 * Documents [from, to) of a haystack. Its stretches come in order, perhaps with those of others between them.
 * Text that has no index lasts only until a stretch of another such haystack is asked for.
 */
export interface Stretch {
  readonly haystack: Haystack;
  readonly from: number;
  readonly to: number;
}

/** The corpus positions of a haystack's documents. */
export function positionsOf({ corpus, documents: [from, to] }: Haystack): { from: number; to: number } {
  return { from: corpus.documents.start(from), to: corpus.documents.end(to - 1) + 1 };
}
