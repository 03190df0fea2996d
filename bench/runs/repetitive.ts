/** `runs` beside `csa` and xz on a repetitive collection. */
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { formatBytes, formatDuration } from "../../ds-lib/display.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { Corpus } from "../../search/corpus.js";
import { timeConstruct } from "../construct/timed-command.js";
import { queriesOf } from "../measure/corpora.js";
import { geometricMean, medianTime, timeOnce } from "../measure/timing.js";
import { COLLECTIONS, type CollectionName, collectionFolder, writeCollection } from "./collections.js";

const COMPARED = ["runs", "csa"];
const LITERALS = 1000;
/** A commoner literal is left out: a few runs of spaces would be nearly all the hits. */
const MAX_HITS = 10_000;
const EXTRACT_BYTES = 100;
const SLOW_MS = 200;
const READ_BYTES = 1 << 22;

function indexPath(name: CollectionName, backend: string): string {
  return collectionFolder(name) + findBackend(backend).suffix;
}

/** Builds both indexes, with default options. */
export function compareBuilds(name: CollectionName): string[][] {
  const { length } = writeCollection(name);
  const rows = COMPARED.map((backend) => {
    const path = indexPath(name, backend);
    const { milliseconds, peakBytes } = timeConstruct(["--force", "-d", backend, "-o", path, collectionFolder(name)]);
    return [backend, ...sizeCells(statSync(path).size, length), formatDuration(milliseconds), formatBytes(peakBytes)];
  });
  return [[`${name}, ${formatBytes(length)}`, "Bytes", "Size", "Build", "Peak memory"], ...rows];
}

/** xz at its default level, whose window of 8 MiB holds a whole document. It must unpack all that precedes a byte. */
export function measureXz(name: CollectionName): string[][] {
  const text = writeCollection(name);
  const xz = (input: Buffer, flag: string): Buffer => execFileSync("xz", [flag, "-T1"], { input, maxBuffer: 2 ** 30 });
  const [packed, packing] = timeOnce(() => xz(text, "-6"));
  const [, unpacking] = timeOnce(() => xz(packed, "-d"));
  return [
    [name, "Bytes", "Size", "Pack", "Unpack"],
    ["xz -6", ...sizeCells(packed.length, text.length), formatDuration(packing), formatDuration(unpacking)],
  ];
}

function sizeCells(bytes: number, textBytes: number): string[] {
  return [formatBytes(bytes), `${(bytes / textBytes).toPrecision(2)}x`];
}

/** Needs the indexes of `compareBuilds`. Each is preloaded, and they must find the same number of matches. */
export async function compareSearches(name: CollectionName): Promise<string[][]> {
  const rows = [[name, "Count", "Locate, per hit", "One rank", "Patterns", "Extract 100 bytes", "Read, per MB"]];
  const answers = new Set<string>();
  for (const backend of COMPARED) {
    const corpus = await Corpus.open(indexPath(name, backend), { preload: true });
    const patterns = queriesOf(COLLECTIONS[name].queries);
    const literals = timeLiterals(corpus, COLLECTIONS[name].literalBytes);
    const searches = patterns.map((pattern) => timeSearch(corpus, pattern));
    answers.add(searches.map(({ matches }) => matches).join());
    const random = seededRandom(EXTRACT_BYTES);
    const offsets = Array.from({ length: LITERALS }, () => random(corpus.size - EXTRACT_BYTES));
    const times = [
      ...literals,
      geometricMean(searches.map(({ milliseconds }) => milliseconds)),
      medianTime(() => offsets.map((offset) => corpus.extractBytes(offset, EXTRACT_BYTES))) / LITERALS,
      medianTime(() => corpus.extractBytes(random(corpus.size - READ_BYTES), READ_BYTES)) / (READ_BYTES / 1e6),
    ];
    rows.push([
      backend,
      ...times.map((time) => (time < 0.01 ? `${(1000 * time).toFixed(2)} µs` : formatDuration(time))),
    ]);
    corpus.close();
  }
  if (answers.size > 1) throw new Error(`the back ends disagree on ${name}`);
  return rows;
}

/** A slow search is timed once. */
function timeSearch(corpus: Corpus, pattern: string): { matches: number; milliseconds: number } {
  const [matches, first] = timeOnce(() => corpus.search(pattern).length);
  return { matches, milliseconds: first > SLOW_MS ? first : medianTime(() => corpus.search(pattern), 30) };
}

/** Milliseconds to count a substring in all segments, for each hit to locate them, and to locate one random rank. */
function timeLiterals(corpus: Corpus, length: number): number[] {
  const random = seededRandom(length);
  const indexes = corpus.source.index.segments.map(({ index }) => index);
  const count = (literal: Uint8Array): number => indexes.reduce((sum, index) => sum + index.count(literal), 0);
  const literals = Array.from({ length: LITERALS }, () => corpus.extractBytes(random(corpus.size - length), length));
  const located = literals.filter((literal) => count(literal) <= MAX_HITS);
  const locateAll = (): unknown => located.map((literal) => indexes.map((index) => index.locate(literal).length));
  const hits = located.reduce((sum, literal) => sum + count(literal), 0);
  const position = new Uint32Array(1);
  const ranks = literals.map(() => random(indexes[0].length));
  const locateLone = (): void => {
    for (const rank of ranks) indexes[0].cursors?.locateRanks(rank, rank + 1, position, 0);
  };
  return [
    medianTime(() => literals.map(count)) / LITERALS,
    medianTime(locateAll) / hits,
    medianTime(locateLone) / LITERALS,
  ];
}
