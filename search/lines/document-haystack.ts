import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import type { Haystack, SearchedFile } from "./haystack.js";

class NamedDocument implements SearchedFile {
  done = false;

  constructor(
    private readonly corpus: CorpusIndex,
    private readonly document: number,
  ) {}

  get path(): string {
    return this.corpus.documents.name(this.document);
  }
}

/** A corpus whose documents each stand for a file, and go by their own names. `wanted` chooses among those. */
export function documentHaystack(corpus: CorpusIndex, indexPath: string, wanted?: (name: string) => boolean): Haystack {
  return {
    corpus,
    indexPath,
    positions: { from: 0, to: corpus.length },
    complete: wanted === undefined,
    origin(document) {
      const file = new NamedDocument(corpus, document);
      return (wanted?.(file.path) ?? true) ? { file, offset: 0, repeated: 0, continues: false } : undefined;
    },
  };
}
