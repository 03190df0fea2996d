import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { concatBytes, encodeUtf8 } from "../../ds-lib/host/bytes.js";
import type { Search } from "../query/search.js";
import { parseTemplate } from "../query/template.js";

/** What stands for the match [start, end), given where the one before it ended. */
export type Replacer = (start: number, end: number, previousEnd: number) => Uint8Array;

/** A group that the pattern lacks, or that took no part in the match, is empty. */
export function replacer(search: Search, corpus: CorpusIndex, template: string): Replacer {
  const groups = search.groups(corpus);
  const pieces = parseTemplate(template).map((piece) => {
    if ("text" in piece) return encodeUtf8(piece.text);
    return typeof piece.group === "number" ? [piece.group] : (groups.names.get(piece.group) ?? []);
  });
  const wholeMatch = pieces.every((piece) => piece instanceof Uint8Array || piece.every((number) => number === 0));
  return (start, end, previousEnd) => {
    const bounds = wholeMatch ? [start, end] : groups.find(start, end - start, previousEnd);
    const textOf = (numbers: readonly number[]): Uint8Array => {
      const number = numbers.find((each) => bounds[2 * each] >= 0);
      return number === undefined ? new Uint8Array(0) : corpus.bytes(bounds[2 * number], bounds[2 * number + 1]);
    };
    return concatBytes(pieces.map((piece) => (piece instanceof Uint8Array ? piece : textOf(piece))));
  };
}
