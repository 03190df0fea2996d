import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Corpus, construct, OptionError } from "../index.js";

const failsWith = (code) => expect.objectContaining({ code });

test.each([
  null,
  "i",
  [],
  { ignorecase: true },
  { fixed: "false" },
  { executor: {} },
  { onProgress: 1 },
  { output: 1 },
])("every call refuses the options %j", async (options) => {
  const corpus = Corpus.fromText(["a", "a"]);
  const calls = [
    ...["search", "count", "explain", "tally", "typeahead", "snippets", "searchNear", "mapReads"].map(
      (name) => () => corpus[name]("a", options),
    ),
    ...[construct, Corpus.open, Corpus.fromText].map((call) => () => call("a", options)),
    () => corpus.repeats(options),
    () => corpus.longestRepeat(options),
    () => corpus.longestCommonSubstring(0, 1, options),
    () => corpus.records().select("a", options),
    () => corpus.typeahead().continuations(options),
  ];
  for (const call of calls) await expect(async () => call()).rejects.toThrow(failsWith("INVALID_OPTION"));
});

describe("a corpus in memory", () => {
  const texts = ["one 😀 é\r\ntwo é", "", "é\nthree"];
  const corpus = Corpus.fromText(texts, { segmentSize: 5 });

  test("tells where each match is", () => {
    const matches = corpus.search("é");
    expect([...matches.offsets]).toEqual([9, 17, 19]);
    expect([...matches.lengths]).toEqual([2, 2, 2]);
    expect([...matches].map((m) => [m.document, m.documentOffset, m.line, m.lineText, m.index, m.text])).toEqual([
      ["0", 9, 1, "one 😀 é", 7, "é"],
      ["0", 17, 2, "two é", 14, "é"],
      ["2", 0, 1, "é", 0, "é"],
    ]);
    expect(matches.at(-1).documentNumber).toBe(2);
    expect(matches.at(3)).toBeUndefined();
    expect(JSON.parse(JSON.stringify(matches))[2]).toMatchObject({ document: "2", line: 1, offset: 19, text: "é" });
  });

  test("gives an empty match at a document's end to that document", () => {
    expect([...corpus.search("\\z")].map((m) => [m.documentNumber, m.offset])).toEqual([
      [0, 19],
      [1, 19],
      [2, 27],
    ]);
  });

  test("counts UTF-16 units in long text", () => {
    const text = "aé😀€ ".repeat(300);
    const found = [...Corpus.fromText(["é", text]).search("€")].map((m) => m.index);
    expect(found).toEqual([...text.matchAll(/€/g)].map((m) => m.index));
    expect(Corpus.fromText(Buffer.from(text)).search("€").at(0).index).toBeUndefined();
  });

  test("says when a limit has cut the result", () => {
    expect(corpus.search("é", { limit: 2 })).toMatchObject({ length: 2, truncated: true });
    expect(corpus.search("é", { limit: 3 })).toMatchObject({ length: 3, truncated: false });
    expect(corpus.count("é", { limit: 2 })).toBe(2);
  });

  test("keeps results apart", () => {
    const first = corpus.search("t");
    corpus.search("e");
    expect([...first.offsets]).toEqual([13, 22]);
    const run = Corpus.fromText("ab".repeat(1_100_000));
    const [a, b] = [run.search("a"), run.search("b")];
    expect([a.length, a.offsets.at(-1), b.length, b.offsets.at(-1)]).toEqual([
      1_100_000, 2_199_998, 1_100_000, 2_199_999,
    ]);
  });

  test("extracts across documents", () => {
    expect(corpus.size).toBe(27);
    expect(corpus.extract(0, 100)).toBe(texts.join(""));
    expect(corpus.extract(17, 4)).toBe("éé");
    expect([...corpus.extractBytes(18, 2)]).toEqual([0xa9, 0xc3]);
    expect(corpus.document(2)).toEqual({ name: "2", offset: 19, length: 8 });
  });

  test("may be empty", () => {
    expect(Corpus.fromText("").count("a*")).toBe(1);
    expect(Corpus.fromText([]).search("a*")).toHaveLength(0);
    expect(Corpus.fromText([]).extract(0, 5)).toBe("");
  });

  test("matches nothing in bytes that are not UTF-8, and is not split by them", () => {
    const stray = Corpus.fromText(Uint8Array.of(0x61, 0xff, 0x61, 0xe9, 0x0a, 0x61));
    expect([...stray.search("^a").offsets]).toEqual([0, 5]);
    expect([...stray.search(".").offsets]).toEqual([0, 2, 5]);
  });

  test.each([
    [() => corpus.search("a", { report: "first" }), "leftmost, starts, all"],
    [() => corpus.search("a", { executor: "fast" }), "pull-star"],
    [() => corpus.search("a", { limit: -1 }), "limit"],
    [() => corpus.search(5), "string or a RegExp"],
    [() => corpus.extract(28, 1), "offset"],
    [() => Corpus.fromText(5), "string or a Uint8Array"],
    [() => Corpus.fromText("a", { backend: "trie" }), "sa-lcp"],
  ])("refuses a bad argument (%#)", (call, cause) => {
    expect(call).toThrow(OptionError);
    expect(call).toThrow(cause);
  });
});

describe("a corpus on disk", () => {
  const folder = mkdtempSync(join(tmpdir(), "pullstar-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([true, false])("answers after its source is gone (preload %s)", async (preload) => {
    const source = join(folder, `${preload}.txt`);
    const text = Array.from({ length: 30_000 }, (_, at) => `line ${at * 7919}`).join("\n");
    writeFileSync(source, text);
    await construct(source, { segmentSize: 150_000, threads: 1 });
    rmSync(source);
    const corpus = await Corpus.open(source, { preload });
    for (const regexp of [/e \d*777$/gm, /12\d+34/g, /9\nline 1/g]) {
      const expected = [...text.matchAll(regexp)].map((m) => [m.index, m[0]]);
      expect([...corpus.search(regexp)].map((m) => [m.offset, m.text])).toEqual(expected);
    }
    expect(corpus.search(`line ${20_000 * 7919}$`).at(0)).toMatchObject({ document: `${preload}.txt`, line: 20_001 });
    corpus.close();
    corpus.close();
    expect(() => corpus.count("a")).toThrow(failsWith("CORPUS_CLOSED"));
  });

  test.runIf(process.platform === "linux")("that is too large for memory is read on demand, or refused", async () => {
    const source = join(folder, "large.txt");
    writeFileSync(source, "banana\n".repeat(1000));
    await construct(source);
    const free = vi.spyOn(process, "availableMemory").mockReturnValue(20_000);
    onTestFinished(() => free.mockRestore());
    await expect(Corpus.open(source, { preload: true })).rejects.toThrow(failsWith("OUT_OF_MEMORY"));
    const corpus = await Corpus.open(source);
    expect(corpus.count("nan")).toBe(1000);
    corpus.close();
  });

  test("that is missing says so", async () => {
    await expect(Corpus.open(join(folder, "none.txt"))).rejects.toThrow(failsWith("INDEX_NOT_FOUND"));
  });
});
