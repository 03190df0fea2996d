/** Locating and counting plain strings. */
import { readFileSync } from "node:fs";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { Corpus } from "../../search/corpus.js";
import { corpusPath, openIndexed } from "../measure/corpora.js";
import { formatRatio, medianTime, medianTimesInTurns } from "../measure/timing.js";
import { checkCounts, oneByteString } from "./v8-peer.js";

/** Each occurs about 200,000 times in english.txt. */
const COMMON = ["the", "Webster", "ing"];
const K = 21;
const KMER_COUNT = 1_000_000;

export async function compareLiterals(): Promise<string> {
  const bytes = readFileSync(corpusPath("english"));
  const text = oneByteString(bytes);
  const corpus = await openIndexed(corpusPath("english"), "english");
  const tenth = Corpus.fromText(bytes.subarray(0, bytes.length / 10));
  const options = { report: "starts", fixed: true } as const;
  const row = (task: string, peer: string, ours: number, theirs: number): string[] => [
    task,
    peer,
    formatDuration(ours),
    formatDuration(theirs),
    formatRatio(theirs / ours),
  ];
  const rows = COMMON.flatMap((literal) => {
    const { length } = corpus.search(literal, options);
    checkCounts(literal, length, offsetsOf(text, literal).length);
    checkCounts(literal, corpus.count(literal, options), length);
    const locating = medianTime(() => corpus.search(literal, options), 500);
    const looping = medianTime(() => offsetsOf(text, literal), 500);
    const [small, large] = medianTimesInTurns([tenth, corpus].map((each) => () => each.count(literal, options)));
    return [
      row(`locate "${literal}" (${length} hits)`, "an indexOf loop", locating, looping),
      row(`count "${literal}"`, "ourselves, on a tenth", large, small),
    ];
  });
  corpus.close();
  rows.push(row(`count a million ${K}-mers`, "plain binary search", ...(await timeKmers())));
  return formatTable([["task", "beside", "Pullstar", "peer", "speed-up"], ...rows], 2);
}

function offsetsOf(text: string, literal: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1)) offsets.push(at);
  return offsets;
}

async function timeKmers(): Promise<[ours: number, plain: number]> {
  const corpus = await openIndexed(corpusPath("dna"), "dna");
  const { index } = corpus.source.index.segments[0];
  const text = index.residentText as Uint8Array;
  const suffixes = new Uint32Array(index.length);
  index.cursors?.locateRanks(0, index.length, suffixes, 0);
  const below = seededRandom(1);
  const kmers = Array.from({ length: KMER_COUNT }, () => {
    const start = below(text.length - K);
    return text.slice(start, start + K);
  });
  const ours = (): number => kmers.reduce((sum, kmer) => sum + index.count(kmer), 0);
  const plain = (): number =>
    kmers.reduce((sum, kmer) => sum + bound(text, suffixes, kmer, 1) - bound(text, suffixes, kmer, 0), 0);
  checkCounts(`${K}-mers`, ours(), plain());
  corpus.close();
  return [medianTime(ours), medianTime(plain)];
}

/** The first rank whose suffix compares with `literal` as at least `order`: 0 for the first match, 1 for past the last. */
function bound(text: Uint8Array, suffixes: Uint32Array, literal: Uint8Array, order: number): number {
  let low = 0;
  let high = suffixes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const start = suffixes[middle];
    let difference = 0;
    for (let at = 0; at < literal.length && difference === 0; at++) {
      difference = start + at < text.length ? text[start + at] - literal[at] : -1;
    }
    if (difference < order) low = middle + 1;
    else high = middle;
  }
  return low;
}
