import { isLineEnd } from "../../../ds-lib/corpus/special-bytes.js";
import { isWordCharacter } from "../../corpus/characters.js";
import { toBuffer } from "../corpus-cursor/corpus-cursor.js";
import { countPassing } from "../count-passing.js";
import type { Listing, TextCount } from "../listing.js";
import type { Prefix } from "./prefix.js";

export const CONTINUATION_UNITS = ["character", "word", "line"] as const;
type ContinuationUnit = (typeof CONTINUATION_UNITS)[number];

/** A continuation stops after this many characters, even inside a word or a line. */
const MAX_CHARACTERS = 200;

interface Candidate {
  readonly prefix: Prefix;
  /** Exact once it is complete; until then, a bound on the count of anything that it leads to. */
  readonly count: number;
  /** How many more characters it may take. With none, it is complete. */
  readonly room: number;
}

/**
 * The most frequent continuations, and equally frequent ones in byte order. A longer string is never more frequent,
 * so growing the most frequent candidate first finds them without visiting the rest.
 */
export function topContinuations(typed: Prefix, unit: ContinuationUnit, limit: number): Listing<TextCount> {
  const goesOn = { character: () => true, word: isWordCharacter, line: (code: number) => !isLineEnd(code) }[unit];
  const items: TextCount[] = [];
  /** The best last. */
  const queue: Candidate[] = [{ prefix: typed, count: typed.count, room: unit === "character" ? 1 : MAX_CHARACTERS }];
  for (let best = queue.pop(); best !== undefined; best = queue.pop()) {
    const { prefix, count, room } = best;
    if (room === 0) {
      if (items.length === limit) return { items, truncated: true };
      items.push({ text: toBuffer(prefix.bytes).toString(), count });
      continue;
    }
    let ending = count;
    for (const longer of prefix.branch(goesOn)) {
      ending -= longer.count;
      enqueue(queue, { prefix: longer, count: longer.count, room: room - 1 });
    }
    if (ending > 0 && unit !== "character") enqueue(queue, { prefix, count: ending, room: 0 });
  }
  return { items, truncated: false };
}

function enqueue(queue: Candidate[], candidate: Candidate): void {
  const worse = countPassing(queue.length, (at) => {
    const { count, prefix } = queue[at];
    return count < candidate.count || (count === candidate.count && prefix.bytes > candidate.prefix.bytes);
  });
  queue.splice(worse, 0, candidate);
}
