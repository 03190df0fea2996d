import { existsSync, statSync } from "node:fs";
import { STDIN } from "../../../construct/sources/source-reader.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { corpusInFile, fitsInMemory } from "../../../ds-lib/corpus/load-corpus.js";
import type { Haystack } from "../sources/haystack.js";

/** Fetching the blocks that one byte of FASTQ leads to takes as long as loading this many bytes of an index. */
const LOADED_PER_READ_BYTE = 256;
/** What a pipe is taken to hold. */
const PIPED_BYTES = 1 << 20;

/** Bytes of index that are quicker to load whole than to read on demand, for the reads in this file. */
export function worthLoading(reads: string): number {
  const stats = reads !== STDIN && existsSync(reads) ? statSync(reads) : undefined;
  return LOADED_PER_READ_BYTE * (stats?.isFile() ? stats.size : PIPED_BYTES);
}

/** The haystack's corpus, in memory if its index has at most `most` bytes and fits. */
export function preloaded({ corpus, indexFile: file }: Haystack, most: number): CorpusIndex {
  return file !== undefined && file.end <= most && fitsInMemory(file) ? corpusInFile(file, () => true) : corpus;
}
