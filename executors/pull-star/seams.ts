/** A token that reaches across the end of an extent is in no segment's index, so the text there is read instead. */
import type { CorpusIndex, Extent } from "../../ds-lib/corpus/corpus-index.js";
import { reachOf } from "../factors/factors.js";
import { occursAt, type Token } from "../factors/token.js";

/** The positions [from, to) of `extent` at which every token lies wholly inside it, if it occurs at all. */
export function interiorOf(
  corpus: CorpusIndex,
  { start, end }: Extent,
  tokens: readonly Token[],
): [from: number, to: number] {
  const { before, after } = reachOf(tokens);
  const from = Math.min(end, start + before);
  // Nothing in a token follows a separator, except the document that it precedes.
  const closed = corpus.documents.end(corpus.documents.at(end - 1)) === end - 1;
  return [from, closed ? end : Math.max(from, Math.min(end, end - after + 1))];
}

/** Visits each occurrence at positions [from, to), in order of position and then of token. */
export function visitOccurrences(
  corpus: CorpusIndex,
  tokens: readonly Token[],
  from: number,
  to: number,
  visit: (position: number, token: number) => void,
): void {
  if (from >= to) return;
  const { before, after } = reachOf(tokens);
  const bytes = corpus.bytes(from - before, to + after);
  for (let at = 0; at < to - from; at++) {
    for (let number = 0; number < tokens.length; number++) {
      if (occursAt(tokens[number], bytes, at + before - tokens[number].before)) visit(from + at, number);
    }
  }
}
