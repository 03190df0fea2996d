/** What the contract's texts do not reach: long chains of copies, dropped samples, and the size. */
import { describe, expect, test } from "vitest";
import { decodeIndex, encodeIndex } from "../../container/index-bytes.js";
import { Part } from "../../container/part.js";
import { corpusInMemory, corpusInParts } from "../../corpus/load-corpus.js";
import { sortSuffixes } from "../../suffix-sort/suffix-sort.js";
import { inMemory } from "../../testing/stored-parts.js";
import { occurrences, prose, seededRandom } from "../../testing/texts.js";
import { parsePhrases } from "./parse-phrases.js";
import { runLengthIndex } from "./run-length-index.js";

/** Versions end to end, each the one before with one stretch replaced: by new bytes, a run, or a repeated piece. */
function versions(first: Uint8Array, count: number): Uint8Array {
  const random = seededRandom(count);
  const all: number[][] = [[...first]];
  while (all.length < count) {
    const last = all[all.length - 1];
    const piece = Array.from({ length: 1 + random(random(2) ? 3 : 40) }, () => random(256));
    const inserted = Array.from({ length: random(4) ? piece.length : 90 }, (_, at) => piece[at % piece.length]);
    all.push(last.toSpliced(random(last.length), random(50), ...inserted));
  }
  return Uint8Array.from(all.flat());
}

function sizeOf(text: Uint8Array): number {
  return Object.values(runLengthIndex.build(text, {}).parts).reduce((sum, { byteLength }) => sum + byteLength, 0);
}

const same = (a: ArrayBufferView, b: ArrayBufferView): boolean =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer, b.byteOffset, b.byteLength));

describe.each([
  ["versions of prose", versions(prose(900), 120)],
  ["versions of a run", versions(new Uint8Array(700), 90)],
  ["equal copies", new Uint8Array(Buffer.concat(Array(5000).fill(prose(23))))],
])("%s", (_, text) => {
  const index = runLengthIndex.open(inMemory(runLengthIndex.build(text, {})));
  const random = seededRandom(text.length);

  test("gives the suffix array, whole and entry by entry", () => {
    const suffixes = sortSuffixes(text);
    const found = new Uint32Array(text.length);
    index.cursors?.locateRanks(0, text.length, found, 0);
    expect(same(found, suffixes)).toBe(true);
    found.fill(0);
    const ranks = Array.from({ length: 300 }, () => random(text.length));
    for (const rank of ranks) index.cursors?.locateRanks(rank, rank + 1, found, rank);
    expect(ranks.map((rank) => found[rank])).toEqual(ranks.map((rank) => suffixes[rank]));
  });

  test("reads and finds any stretch", () => {
    for (let round = 0; round < 400; round++) {
      const from = round === 0 ? 0 : random(text.length);
      const expected = text.subarray(from, round === 0 ? text.length : from + 1 + random(300));
      const found = new Uint8Array(expected.length);
      index.read(from, from + found.length, found, 0);
      expect(same(found, expected)).toBe(true);
      if (round % 20 === 1) expect(same(index.locate(expected).sort(), occurrences(text, expected))).toBe(true);
    }
  });
});

test("a long history does not make a byte dear to read", () => {
  const text = versions(prose(3000), 400);
  const { starts, sources } = parsePhrases(text);
  const depths = new Uint16Array(text.length);
  starts.forEach((start, phrase) => {
    const source = sources[phrase] >> 1;
    for (let at = start; sources[phrase] % 2 === 1 && at < (starts[phrase + 1] ?? text.length); at++) {
      depths[at] = 1 + depths[source + ((at - start) % (start - source))];
    }
  });
  expect(depths.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(24);
});

test("the size follows what is new", () => {
  const first = prose(20_000);
  expect(sizeOf(versions(first, 40))).toBeLessThan(2 * sizeOf(first));
});

test("it advises against itself only where it is large", () => {
  const advice = (textBytes: number, indexBytes: number) =>
    runLengthIndex.advise?.({ textBytes, indexBytes, segments: 1 });
  expect(advice(1e6, 3e6)).toMatch(/3\.00 times.*-d csa/);
  expect(runLengthIndex.advise?.({ textBytes: 1e6, indexBytes: 1e6, segments: 9 })).toMatch(/9 segments.*--force/);
  expect([advice(1e6, 1e5), advice(100, 3000)]).toEqual([undefined, undefined]);
});

test("parts that contradict each other give an error, and no endless walk", () => {
  const text = versions(prose(900), 5);
  const { parts, numbers } = runLengthIndex.build(text, {});
  const openWith = (name: string, byte = 0) =>
    runLengthIndex.open(
      inMemory({ parts: { ...parts, [name]: new Uint8Array(parts[name].byteLength).fill(byte) }, numbers }),
    );
  expect(() => runLengthIndex.open(inMemory({ parts, numbers: { ...numbers, columnCount: 0 } }))).toThrow(/damaged/);
  expect(() => openWith("runTargets", 0x7f).locate(text.subarray(0, 2))).toThrow(/damaged/);
  expect(() => openWith("phraseStarts").read(0, 99, new Uint8Array(99), 0)).toThrow(/damaged/);
  expect(() => openWith("sampled").locate(text.subarray(0, 1))).toThrow(/damaged/);
});

test.each(["phraseStarts", "runStarts", "runTargets", "intervals"])("a file whose %s is empty is damaged", (name) => {
  const { contents } = corpusInMemory([{ name: "a", bytes: prose(900) }], runLengthIndex, {}, 1e6);
  const [segment] = contents.segments;
  const parts = { ...segment.parts, [name]: Part.copyOf(new Uint8Array(0)) };
  const forged = encodeIndex({ ...contents, segments: [{ ...segment, parts }] });
  const open = () => corpusInParts("forged", decodeIndex(forged, "forged"));
  expect(open).toThrow(expect.objectContaining({ code: "INDEX_DAMAGED" }));
});
