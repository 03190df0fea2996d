// Reads the source table of construct/records/source-table.ts.
import { DOCUMENT_END, FLAGS, PATH_END, WORDS } from "../../../../construct/records/entry-layout";
import { SOURCE_ENTRIES } from "../../kernel/layout";
import { wordIn } from "./text";

let last = 0;

function documentsBefore(entry: i32): i32 {
  return entry === 0 ? 0 : wordIn(SOURCE_ENTRIES, (entry - 1) * WORDS + DOCUMENT_END);
}

export function pathStart(entry: i32): i32 {
  return entry === 0 ? 0 : wordIn(SOURCE_ENTRIES, (entry - 1) * WORDS + PATH_END);
}

export function flagsOf(entry: i32): i32 {
  return wordIn(SOURCE_ENTRIES, entry * WORDS + FLAGS);
}

/** The file that holds `document`, of `count` entries. It gallops from the last answer. */
export function entryOf(document: i32, count: i32): i32 {
  let low = documentsBefore(last) <= document ? last : 0;
  // Nearly every entry has one document.
  const guess = low + document - documentsBefore(low);
  if (guess < count && documentsBefore(guess) <= document) low = guess;
  let high = low + 1;
  for (let step = 2; high < count && documentsBefore(high) <= document; step *= 2) {
    low = high;
    high = min(count, high + step);
  }
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (documentsBefore(middle) <= document) low = middle;
    else high = middle;
  }
  last = low;
  return low;
}
