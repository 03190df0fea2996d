// From a position to its document, and to that document's entry in the source table.
import { DOCUMENT_END, FLAGS, PATH_END, WORDS } from "../../../../../../construct/records/entry-layout";
import { DOCUMENT_ENDS, PAGE_BYTES, SOURCE_ENTRIES } from "../../layout";
import { documentAt } from "./env";
import { addressIn, wordIn } from "./tables";

let documents = 0;
let entries = 0;
/** The last answers. Positions ascend, so the next ones lie no earlier. */
let document = 0;
let entry = 0;

export function describeFiles(documentCount: i32, entryCount: i32, firstDocument: i32): void {
  documents = documentCount;
  entries = entryCount;
  document = firstDocument;
  if (entry >= entries || documentsBefore(entry) > document) entry = 0;
}

export function endOf(number: i32): i64 {
  return number < 0 ? -1 : <i64>load<f64>(addressIn(DOCUMENT_ENDS, number << 3));
}

export function documentOf(position: i64): i32 {
  let high = min(documents - 1, document | (PAGE_BYTES / 8 - 1));
  if (endOf(high) < position) {
    document = documentAt(<f64>position);
    return document;
  }
  while (document < high) {
    const middle = (document + high) >>> 1;
    if (endOf(middle) < position) document = middle + 1;
    else high = middle;
  }
  return document;
}

function documentsBefore(number: i32): i32 {
  return number === 0 ? 0 : wordIn(SOURCE_ENTRIES, (number - 1) * WORDS + DOCUMENT_END);
}

export function pathStart(number: i32): i32 {
  return number === 0 ? 0 : wordIn(SOURCE_ENTRIES, (number - 1) * WORDS + PATH_END);
}

export function flagsOf(number: i32): i32 {
  return wordIn(SOURCE_ENTRIES, number * WORDS + FLAGS);
}

/** The file that holds the last document found. It gallops from a guess: nearly every entry has one document. */
export function entryOfDocument(): i32 {
  const guess = entry + document - documentsBefore(entry);
  if (guess < entries && documentsBefore(guess) <= document) entry = guess;
  let high = entry + 1;
  for (let step = 2; high < entries && documentsBefore(high) <= document; step *= 2) {
    entry = high;
    high = min(entries, high + step);
  }
  while (high - entry > 1) {
    const middle = (entry + high) >>> 1;
    if (documentsBefore(middle) <= document) entry = middle;
    else high = middle;
  }
  return entry;
}
