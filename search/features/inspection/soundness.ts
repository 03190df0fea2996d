/** Checks that need nothing but the index. Each throws the error of a damaged index at the first fault. */
import { damagedIndex } from "../../../ds-lib/container/faults.js";
import type { IndexFile } from "../../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import type { TextIndex } from "../../../ds-lib/text-index/text-index.js";
import { listParts } from "./index-summary.js";

const CHUNK_BYTES = 1 << 20;
/** Each costs a scan of its segment. */
const QUERIES_PER_SEGMENT = 32;
const LONGEST_QUERY = 24;
/** A query that the scan finds more often is made longer, or else dropped. */
const MOST_OCCURRENCES = 20_000;
/** Its multiples spread evenly over [0, 1), and follow no period that a text may have. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Reads every block of every part, and returns the bytes read. Opening has checked the header and the manifest. */
export function checkChecksums(file: IndexFile): number {
  const chunk = new Uint8Array(CHUNK_BYTES);
  let bytes = 0;
  for (const [, place] of listParts(file)) {
    const part = file.part(place);
    for (let from = 0; from < part.byteLength; from += CHUNK_BYTES) {
      part.read(from, Math.min(part.byteLength, from + CHUNK_BYTES), chunk, 0);
    }
    bytes += part.byteLength;
  }
  return bytes;
}

/** Compares look-ups of sampled substrings, and of near misses, with a scan of the text. Returns how many it made. */
export function checkQueries(file: IndexFile): number {
  const { segments } = file.manifest;
  const buffer = Buffer.allocUnsafe(segments.reduce((most, { length }) => Math.max(most, length), 0));
  let queries = 0;
  for (let segment = 0; segment < segments.length; segment++) {
    // Opened afresh, so that a segment that has moved into memory does not stay there.
    const { index } = corpusInFile(file, () => false).segments[segment];
    const text = buffer.subarray(0, index.length);
    index.read(0, index.length, text, 0);
    for (const [literal, expected] of sampleQueries(text)) {
      queries++;
      if (answers(index, literal, expected)) continue;
      throw damagedIndex(file.path, `segment ${segment} misplaces ${JSON.stringify(literal.toString())}`);
    }
  }
  return queries;
}

function* sampleQueries(text: Buffer): Generator<[literal: Buffer, occurrences: number[]]> {
  for (let number = 0; number < QUERIES_PER_SEGMENT; number++) {
    const place = Math.floor(((number * GOLDEN_RATIO) % 1) * text.length);
    for (let length = 1 + (number % LONGEST_QUERY); length <= 16 * LONGEST_QUERY; length *= 4) {
      // The second query is the text's end.
      const start = number === 1 ? Math.max(0, text.length - length) : place;
      const literal = Buffer.from(text.subarray(start, start + length));
      if (number % 4 === 3) literal[literal.length >> 1] ^= 1;
      const found = scan(text, literal);
      if (found.length > MOST_OCCURRENCES) continue;
      yield [literal, found];
      break;
    }
  }
}

function scan(text: Buffer, literal: Buffer): number[] {
  const found: number[] = [];
  for (
    let at = text.indexOf(literal);
    at >= 0 && found.length <= MOST_OCCURRENCES;
    at = text.indexOf(literal, at + 1)
  ) {
    found.push(at);
  }
  return found;
}

function answers(index: TextIndex, literal: Buffer, expected: readonly number[]): boolean {
  if (index.count(literal) !== expected.length) return false;
  const located = index.locate(literal).sort();
  return located.length === expected.length && expected.every((position, at) => located[at] === position);
}
