import { ByteSet } from "../../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { CARRIAGE_RETURN, LINE_FEED, SEPARATOR } from "../../../ds-lib/corpus/special-bytes.js";
import { checkString } from "../../../ds-lib/errors.js";
import { Execution } from "../../../executors/execute.js";
import { whole } from "../../../executors/syntax/parse.js";
import { CorpusCursor } from "../corpus-cursor/corpus-cursor.js";
import type { TextCount } from "../listing.js";

const LINE_EDGES = ByteSet.fromSorted([LINE_FEED, CARRIAGE_RETURN, SEPARATOR]);

/** The non-empty prefixes of `key` that are whole lines, the shortest first, in one walk along it. */
export function linePrefixes(corpus: CorpusIndex, key: string): TextCount[] {
  const found: TextCount[] = [];
  let cursors = CorpusCursor.root(corpus).branch(LINE_EDGES);
  let text = "";
  for (const character of checkString("the key", key)) {
    if (cursors.length === 0 || character === "\n" || character === "\r") break;
    text += character;
    cursors = cursors.map((cursor) => cursor.extend(Buffer.from(character))).filter(({ count }) => count > 0);
    let count = cursors.flatMap((cursor) => cursor.branch(LINE_EDGES)).reduce((sum, line) => sum + line.count, 0);
    // To a cursor, a stray separator byte looks like the edge of a document.
    if (count > 0 && corpus.straySeparators) {
      count = new Execution(corpus, whole("line", { kind: "text", text }), {}).count();
    }
    if (count > 0) found.push({ text, count });
  }
  return found;
}
