import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";

const CHUNK_BYTES = 1 << 20;

/** The text at offsets [from, to), which leave out the separators, in pieces of bounded size. */
export function* textChunks(corpus: CorpusIndex, from: number, to: number): Generator<Buffer> {
  const { documents } = corpus;
  for (let next = from; next < to; ) {
    const document = documents.atOffset(next);
    const stop = Math.min(to, next + CHUNK_BYTES, documents.end(document) - document);
    const chunk = Buffer.allocUnsafe(stop - next);
    corpus.read(next + document, stop + document, chunk, 0);
    yield chunk;
    next = stop;
  }
}
