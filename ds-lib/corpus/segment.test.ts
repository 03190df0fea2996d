import { expect, test } from "vitest";
import { findBackend } from "../backends/registry.js";
import { seededRandom } from "../seeded-random.js";
import { LINE_TABLE_SHIFT } from "./line-table-layout.js";
import { Lines } from "./lines.js";
import { corpusInMemory } from "./load-corpus.js";
import { tabulate } from "./segment.js";

const STRETCH = 1 << LINE_TABLE_SHIFT;
const lineEnds = (text: Buffer): number => text.toString("latin1").match(/\r\n?|\n/g)?.length ?? 0;

function randomText(length: number, bytes: readonly number[], random: (bound: number) => number): Buffer {
  const rarity = [1, 10, 300][random(3)];
  return Buffer.from(Array.from({ length }, () => (random(rarity) === 0 ? bytes[random(bytes.length)] : 0x61)));
}

test.each([0, 1, 15, STRETCH, 32_768, 70_001])("the tables of %i bytes agree with plain counting", (length) => {
  const text = randomText(length, [10, 10, 13, 13, 0, 0xff], seededRandom(length));
  const { lineTable, byteCounts } = tabulate(text);
  const stretches = Array.from({ length: (length >> LINE_TABLE_SHIFT) + 1 }, (_, at) => at * STRETCH);
  expect([...lineTable]).toEqual(stretches.map((start) => lineEnds(text.subarray(0, start))));
  const counts = new Uint32Array(256);
  for (const byte of text) counts[byte]++;
  expect(byteCounts).toEqual(counts);
});

test("lines have the same numbers with the table of tails", () => {
  const random = seededRandom(3);
  const backend = findBackend("sketch");
  for (let round = 0; round < 12; round++) {
    const bytes = round % 4 === 0 ? [10, 13, 0xff] : [10, 10, 13];
    const lengths = [STRETCH - 1, ...Array.from({ length: 9 }, () => random(1 + random(8 * STRETCH)))];
    const documents = lengths.map((length) => ({ name: "", bytes: randomText(length, bytes, random) }));
    const corpus = corpusInMemory(documents, backend, {}, 5000 + random(20_000));
    documents.forEach(({ bytes }, number) => {
      const start = corpus.documents.start(number);
      expect(new Lines(corpus).numberAt(start + bytes.length, start)).toBe(1 + lineEnds(bytes));
    });
  }
});
