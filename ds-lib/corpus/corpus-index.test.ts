/** Documents, windows and lines against the plain text, in corpora laid out as updates leave them. */
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { describe, test } from "vitest";
import { findBackend } from "../backends/registry.js";
import type { ExtentRecord } from "../container/format.js";
import { mapParts, Part } from "../container/part.js";
import { inMemory, onDisk } from "../testing/stored-parts.js";
import { seededRandom } from "../testing/texts.js";
import { CorpusIndex } from "./corpus-index.js";
import { DocumentTable, encodeDocuments } from "./document-table.js";
import { Lines } from "./lines.js";
import { buildSegment, Segment } from "./segment.js";
import { SEPARATOR } from "./special-bytes.js";
import { TextWindow } from "./text-window.js";

const random = seededRandom(7);
const sample = (length: number, letters: string): string =>
  Array.from({ length }, () => letters[random(letters.length)]).join("");

const TEXTS = [
  "",
  sample(3000, "ab\r\n"),
  "\r",
  "\nx",
  "",
  "y".repeat(2500),
  "\r\n".repeat(1100),
  sample(2000, "abcdefg\n"),
];
const JOINED = TEXTS.map((text) => `${text}\xff`).join("");
const BYTES = Buffer.from(JOINED, "latin1");
const STARTS = TEXTS.map((_, document) => TEXTS.slice(0, document).join("").length + document);

function documentTable(): DocumentTable {
  const entries = TEXTS.map(({ length }, document) => ({ name: "é".repeat(document), length }));
  return new DocumentTable(mapParts(encodeDocuments(entries), Part.copyOf));
}

/** Pieces of the text go to any of three segments, with dead bytes before them that look like line ends. */
function scatteredCorpus(name: string, store: typeof inMemory): CorpusIndex {
  const backend = findBackend(name);
  const contents = ["", "", ""];
  const extents: ExtentRecord[] = [];
  for (let start = 0; start < JOINED.length; ) {
    const piece = JOINED.slice(start, start + 1 + random(1 + random(2500)));
    const segment = extents.length < contents.length ? extents.length : random(contents.length);
    contents[segment] += sample(random(3), "\r\n");
    extents.push([segment, contents[segment].length, piece.length]);
    contents[segment] += piece;
    start += piece.length;
  }
  const segments = contents.map(
    (content) => new Segment(backend, store(buildSegment(backend, Buffer.from(content, "latin1"), backend.defaults))),
  );
  return new CorpusIndex(backend, segments, documentTable(), { extents, straySeparators: false });
}

test("the document table maps every position and offset", () => {
  const table = documentTable();
  TEXTS.forEach(({ length }, document) => {
    const start = STARTS[document];
    deepStrictEqual([table.start(document), table.end(document)], [start, start + length]);
    strictEqual(table.name(document), "é".repeat(document));
    for (let at = 0; at <= length; at++) strictEqual(table.at(start + at), document);
    for (let at = 0; at < length; at++) strictEqual(table.atOffset(start - document + at), document);
  });
  strictEqual(table.atOffset(TEXTS.join("").length), TEXTS.length - 1);
});

test("the document table is exact past 4 GiB", () => {
  const entries = [5e9, 3, 5e9].map((length) => ({ name: "", length }));
  const table = new DocumentTable(mapParts(encodeDocuments(entries), Part.copyOf));
  deepStrictEqual(
    [5e9, 5e9 + 1, 5e9 + 4, 5e9 + 5].map((position) => table.at(position)),
    [0, 1, 1, 2],
  );
  strictEqual(table.end(2), 1e10 + 5);
});

describe.each([
  ["sa", "in memory", inMemory],
  ["sa", "on disk", onDisk],
  ["csa", "in memory", inMemory],
])("%s %s", (name, _, store) => {
  test("a window shows the text, whichever way it moves", () => {
    const window = new TextWindow(scatteredCorpus(name, store));
    for (let round = 0, position = 0; round < 60; round++) {
      if (random(3) === 0) position = random(BYTES.length);
      const direction = 2 * random(2) - 1;
      for (let steps = random(1 + random(5000)); steps >= 0; steps--, position += direction) {
        strictEqual(window.byteAt(position), BYTES[position] ?? SEPARATOR);
      }
      const { bytes, base, start, end } = window;
      ok(BYTES.subarray(start, end).equals(bytes.subarray(start - base, end - base)));
    }
  });

  test("lines are found and numbered, in any order", () => {
    const lines = new Lines(scatteredCorpus(name, store));
    const checks = TEXTS.flatMap((text, document) => {
      const floor = STARTS[document];
      return [...text.matchAll(/([^\r\n]*)(\r\n|\r|\n|$)/g)].flatMap(({ 0: line, 1: content, index }, number) => {
        const start = floor + index;
        const end = start + content.length;
        return Array.from(line, (_, at) => () => {
          strictEqual(lines.numberAt(start + at, floor), number + 1);
          strictEqual(lines.startOf(start + at, floor), start);
          strictEqual(lines.endOf(start + at, floor + text.length), Math.max(end, start + at));
          if (line !== content) strictEqual(lines.after(end), start + line.length);
        });
      });
    });
    for (let round = 0; round < 300; round++) checks[random(checks.length)]();
    for (const check of checks.filter(() => name === "sa" || random(8) === 0)) check();
  });
});
