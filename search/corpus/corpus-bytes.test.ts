import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runBuilt } from "../../commands/cli/testing/built-command.js";
import { construct } from "../../construct/construct.js";
import { scratch, temporaryFiles } from "../../construct/testing/scratch.js";
import { BACKENDS } from "../../ds-lib/backends/registry.js";
import { Corpus } from "../corpus.js";

const TEXTS = ["a naïve 😀 banana\n".repeat(100), "", "bandana"];
const found = (corpus: Corpus) => JSON.stringify([...corpus.search("ban\\w+")]);

test.each(BACKENDS)("$name answers the same from bytes and from a saved file", async ({ name }) => {
  const corpus = Corpus.fromText(TEXTS, { backend: name, segmentSize: 1000 });
  const path = join(scratch(), "saved");
  await corpus.save(path);
  const bytes = corpus.toBytes();
  const copies = [
    Corpus.fromBytes(bytes),
    Corpus.fromBytes(readFileSync(path)),
    await Corpus.open(path, { preload: false }),
  ];
  bytes.fill(0);
  for (const copy of [...copies, ...copies.map((each) => Corpus.fromBytes(each.toBytes().buffer))]) {
    expect([copy.backend, found(copy), copy.freshness().fresh]).toEqual([name, found(corpus), true]);
    copy.close();
  }
  expect(corpus.search("banana").at(1)?.index).toBe(TEXTS[0].indexOf("banana", 12));
});

test.each([[[]], [""], [Uint8Array.of(0xff, 0x61)]])("%j survives", (text) => {
  const corpus = Corpus.fromText(text);
  const copy = Corpus.fromBytes(corpus.toBytes());
  expect([copy.size, copy.documentCount, copy.count("a")]).toEqual([
    corpus.size,
    corpus.documentCount,
    corpus.count("a"),
  ]);
});

test("the commands take a saved corpus", async () => {
  const folder = scratch();
  await Corpus.fromText(TEXTS).save(join(folder, "saved.sa"));
  expect(runBuilt(folder, ["pullstar", "verify", "saved.sa"])).toMatchObject({ status: 0, stderr: "" });
  expect(runBuilt(folder, ["rxgrep", "-nH", "band", "saved.sa"]).stdout).toMatch(/2:1:bandana\n$/);
});

test("a copy of an index finds the same sources, and is as private", async () => {
  const folder = scratch({ "texts/a": "banana" });
  const { path } = await construct(join(folder, "texts"));
  chmodSync(path, 0o600);
  mkdirSync(join(folder, "far/away"), { recursive: true });
  const [corpus, copied] = [await Corpus.open(path), join(folder, "far/away/copy")];
  await corpus.save(copied);
  await corpus.save(path);
  writeFileSync(join(folder, "texts/b"), "bandana");
  const copy = await Corpus.open(copied);
  expect([found(copy), copy.freshness().added]).toEqual([found(corpus), ["b"]]);
  if (process.platform !== "win32") expect(statSync(copied).mode & 0o777).toBe(0o600);
});

test("what is not a whole index is refused, and what is not an index is not overwritten", async () => {
  const corpus = Corpus.fromText(TEXTS);
  const bytes = corpus.toBytes();
  const refusals = [
    [bytes.subarray(0, -1), "INDEX_TRUNCATED"],
    [new Uint8Array(), "INDEX_TRUNCATED"],
    [bytes.map((byte, at) => (at === 500 ? ~byte : byte)), "INDEX_DAMAGED"],
    [Buffer.from("<!doctype html><title>Not found</title>"), "NOT_AN_INDEX"],
    ["search.sa", "INVALID_OPTION"],
  ];
  for (const [given, code] of refusals)
    expect(() => Corpus.fromBytes(given)).toThrow(expect.objectContaining({ code }));
  const folder = scratch({ notes: "mine" });
  await expect(corpus.save(join(folder, "notes"))).rejects.toThrow("is not an index, and would be overwritten");
  await expect(corpus.save(join(folder, "no/folder"))).rejects.toMatchObject({ code: "INDEX_IO" });
  expect([readFileSync(join(folder, "notes"), "utf8"), temporaryFiles(folder)]).toEqual(["mine", []]);
});
