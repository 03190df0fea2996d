import {
  closeSync,
  copyFileSync,
  mkdirSync,
  openSync,
  readFileSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { crc32 } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { findBackend } from "../backends/registry.js";
import { openIndexFile } from "../corpus/index-path.js";
import { temporaryPath } from "../testing/stored-parts.js";
import { prose, seededRandom } from "../testing/texts.js";
import { BLOCK_BYTES, BLOCK_STRIDE, FORMAT_VERSION, HEADER_BYTES } from "./format.js";
import { IndexFile } from "./index-file.js";
import { commit, writeManifest, writePart, writeTarget } from "./part-writer.js";

const CONTENT = prose(20 * BLOCK_BYTES + 12);

/** A container with one part, after `edit` has had its bytes. */
function container(edit: (bytes: Buffer) => unknown = () => {}, changes: object = {}): string {
  const path = temporaryPath("text.sa");
  const descriptor = openSync(path, "w");
  const target = writeTarget(descriptor);
  const parts = { content: writePart(target, CONTENT) };
  const manifest = {
    backend: "sa",
    tuning: {},
    segments: [],
    extents: [],
    straySeparators: false,
    parts,
    source: null,
    ...changes,
  };
  commit(target, writeManifest(target, manifest));
  closeSync(descriptor);
  const bytes = readFileSync(path);
  edit(bytes);
  writeFileSync(path, bytes);
  return path;
}

function contentOf(path: string) {
  const file = new IndexFile(path);
  onTestFinished(() => file.close());
  return file.part(file.manifest.parts.content);
}

function failure(code: string, message: RegExp) {
  return expect.objectContaining({ name: "IndexError", code, message: expect.stringMatching(message) });
}

test("a part reads the same on demand as loaded", () => {
  const random = seededRandom(1);
  const onDisk = contentOf(container());
  const words = new Uint32Array(CONTENT.buffer);
  for (const part of [onDisk, onDisk.loaded()]) {
    for (let round = 0; round < 100; round++) {
      const from = random(words.length);
      const to = from + random(1 + random(words.length - from + 1));
      const target = new Uint32Array(to - from);
      part.readWords(from, to, target, 0);
      expect(Buffer.from(target.buffer).equals(CONTENT.subarray(4 * from, 4 * to))).toBe(true);
      expect(Buffer.from(part.slice(from, to)).equals(CONTENT.subarray(from, to))).toBe(true);
      expect([part.u8(from), part.u32(from)]).toEqual([CONTENT[from], words[from]]);
    }
  }
});

test("a missing index names the command that builds one", () => {
  const source = temporaryPath("text");
  expect(() => openIndexFile(`${source}.sa`)).toThrow(failure("INDEX_NOT_FOUND", /no index at .*construct/));
  expect(() => openIndexFile(source)).toThrow(failure("INDEX_NOT_FOUND", /does not exist/));
  writeFileSync(source, "text");
  expect(() => openIndexFile(source, findBackend(5))).toThrow(failure("INDEX_NOT_FOUND", /construct -d csa /));
});

test("text and directories are not indexes", () => {
  const path = temporaryPath("text.sa");
  writeFileSync(path, CONTENT);
  expect(() => openIndexFile(path)).toThrow(failure("NOT_AN_INDEX", /not a Pullstar index/));
  mkdirSync(`${path}.st`);
  expect(() => new IndexFile(`${path}.st`)).toThrow(failure("NOT_AN_INDEX", /not a Pullstar index/));
});

test.each([0, 5, HEADER_BYTES, 9000])("an index cut to %i bytes is truncated", (length) => {
  const path = container();
  truncateSync(path, length);
  expect(() => openIndexFile(path)).toThrow(failure("INDEX_TRUNCATED", /damaged: it is truncated/));
});

test("truncation is noticed after opening too", () => {
  const path = container();
  const part = contentOf(path);
  truncateSync(path, 9000);
  expect(() => part.u8(15_000)).toThrow(failure("INDEX_TRUNCATED", /truncated/));
});

test("a damaged block fails every time, and its neighbours still read", () => {
  const part = contentOf(container((bytes) => bytes[HEADER_BYTES + BLOCK_STRIDE + 7]++));
  for (const read of [() => part.u8(BLOCK_BYTES), () => part.u8(BLOCK_BYTES), () => part.loaded()]) {
    expect(read).toThrow(failure("INDEX_DAMAGED", /damaged \(bad checksum at byte 1060\)/));
  }
  expect(part.u8(2 * BLOCK_BYTES)).toBe(CONTENT[2 * BLOCK_BYTES]);
});

test("a sound block in the wrong place is damage", () => {
  const second = HEADER_BYTES + BLOCK_STRIDE;
  const part = contentOf(container((bytes) => bytes.copyWithin(second, HEADER_BYTES, second)));
  expect(() => part.u8(BLOCK_BYTES)).toThrow(failure("INDEX_DAMAGED", /checksum/));
});

test("another index copied over an open one is noticed, even with the same content at the same places", () => {
  const path = container();
  const part = contentOf(path);
  copyFileSync(container(), path);
  utimesSync(path, 1, 1);
  for (const read of [() => part.u8(0), () => part.slice(0, 8 * BLOCK_BYTES)]) {
    expect(read).toThrow(failure("INDEX_DAMAGED", /overwritten or damaged while it was open/));
  }
});

test.each([
  { parts: null },
  { parts: { content: [32, 1e6] } },
  { parts: { content: [-1, 1] } },
  { segments: [{ length: 1, parts: { text: "x" }, numbers: {} }] },
  { extents: [[0, 0, 1]] },
  { segments: [{ length: 1, parts: {}, numbers: {} }], extents: [[0, 1, 1]] },
])("a manifest with %j is damaged, whatever its checksum", (changes) => {
  expect(() => new IndexFile(container(undefined, changes))).toThrow(failure("INDEX_DAMAGED", /bad manifest/));
});

test("a newer format asks for a newer release", () => {
  const path = container((bytes) => {
    bytes.writeUInt32LE(FORMAT_VERSION + 1, 8);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 28)), 28);
  });
  expect(() => openIndexFile(path)).toThrow(failure("INDEX_TOO_NEW", /has format version \d+; .* upgrade/));
});

test("an index opened as another back end says what it is", () => {
  expect(() => openIndexFile(container(), findBackend("cst"))).toThrow(failure("WRONG_BACKEND", /is a sa index/));
  expect(() => findBackend(99)).toThrow("0 (st), 1 (cst), 2 (sa), 3 (sa-lcp), 4 (kgram), 5 (csa)");
});
