/** Which of a request's patterns a match belongs to. */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { GroupFinder } from "../../executors/captures.js";
import { groupCount } from "../../executors/syntax/combine.js";
import { EMPTY_SYNTAX, type Syntax, sequence } from "../../executors/syntax/syntax-tree.js";
import { WordList } from "../../executors/words/word-list.js";
import type { SearchRequest } from "./request.js";
import { type Parse, wordListOf } from "./word-lists.js";

/** The number of the first pattern that has this match. */
export type EntryFinder = (position: number, length: number) => number;

/** `syntax` is the request's. Nothing is made before the first question. */
export function entryFinder(request: SearchRequest, syntax: Syntax, parse: Parse, corpus: CorpusIndex): EntryFinder {
  let finder: EntryFinder | undefined;
  return (position, length) => {
    if (finder === undefined) {
      const table = (WordList.of(syntax) ?? wordListOf(request, parse))?.table();
      finder = table ? (at, size) => table.entryOf(corpus.bytes(at, at + size)) : byGroups(request, parse, corpus);
    }
    return finder(position, length);
  };
}

/** Ends each pattern with an empty group, and looks which of those took part. */
function byGroups({ patterns, lines, conventions }: SearchRequest, parse: Parse, corpus: CorpusIndex): EntryFinder {
  const tags: number[] = [];
  const tagged = parse(patterns, (pattern) => {
    const number = groupCount(pattern) + 1;
    tags.push((tags.at(-1) ?? 0) + number);
    return sequence([pattern, { kind: "group", number, body: EMPTY_SYNTAX }]);
  });
  const groups = new GroupFinder(corpus, tagged, { lines, lineEnds: conventions.lineEnds });
  return (position, length) => {
    const bounds = groups.find(position, length);
    return tags.findIndex((tag) => bounds[2 * tag] >= 0);
  };
}
