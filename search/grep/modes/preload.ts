import { existsSync, statSync } from "node:fs";
import { STDIN } from "../../../construct/sources/source-reader.js";
import { openIndexFile } from "../../../ds-lib/container/index-path.js";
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
export function preloaded({ corpus, indexPath }: Haystack, most: number): CorpusIndex {
  if (indexPath === undefined || statSync(indexPath).size > most) return corpus;
  const file = openIndexFile(indexPath, undefined);
  try {
    if (!fitsInMemory(file)) return corpus;
    const loaded = corpusInFile(file, () => true);
    // An update may have come between the two openings.
    return outlineOf(loaded) === outlineOf(corpus) ? loaded : corpus;
  } finally {
    file.close();
  }
}

function outlineOf({ documents, extents }: CorpusIndex): string {
  return `${documents.count} ${extents.map(({ end, segmentStart }) => [end, segmentStart])}`;
}
