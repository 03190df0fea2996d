import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { builtPath } from "../../ds-lib/built-files.js";
import { Corpus } from "../../search/corpus.js";
import { listMatches } from "../../search/query/search-options.js";
import { parseAddress } from "../address.js";
import { aggregate, slicesOver } from "../testing/servers.js";
import { Client } from "./client.js";

const corpus = Corpus.fromText(["Colour and color\r\ncafé a.c\n", "", `${"é".repeat(50_000)}\ncolor`, "\ufffd"]);
const client = await Client.connect((await aggregate(slicesOver(corpus.source.index, 3))).address);

test.each([
  ["colou?r", {}],
  ["colou?r", { ignoreCase: true, limit: 2 }],
  ["a.c", { fixed: true, executor: "scan" }],
  ["r.+c", { dotAll: true, report: "all" }],
  ["r\\s+c", { lines: true, report: "starts" }],
  ["é", { limit: 0 }],
  ["<C-x(2,4)-[UR]", { prosite: true }],
  ["{ABCDEFGHIJKLMNOPQRSTUVWXYZ}(0,1)-[AO]-N", { prosite: true }],
  ["COLOR café  a.c", { fixed: true, looseSpace: true, ignoreCase: true }],
  ["\ud83d", { fixed: true }],
  ["\ud83d|o.*?r", {}],
  [/^c/i, {}],
  [runInNewContext("/(?<=\\n)c|\\<|[\\w-.]{3}$/"), {}],
  [/[^\n]/y, {}],
  ["(\\w)\\w\\1|(?<!é)é{3}(?=é)", {}],
  ["\\w+\\b", { unicode: true }],
  ["é{7}\\Ké", { pcre: true }],
  ["cafe", { fold: true }],
  [["a", /colou?r/i], { whole: "word" }],
  [[], {}],
  [/^c/gm, { limit: Infinity }],
])("%s with %j gives what the library gives", async (pattern, options) => {
  const { offsets, lengths, length, truncated } = corpus.search(pattern, options);
  const found = await client.search(pattern, options);
  expect({ ...found }).toEqual({ offsets, lengths, length, truncated });
  if (!Array.isArray(pattern))
    expect([...found]).toEqual(Array.from(offsets, (offset, at) => ({ offset, length: lengths[at] })));
  expect(await client.count(pattern, options)).toBe(length);
});

test.each([
  ["(a)\\2", {}],
  ["a", { report: "most" }],
  ["a", { executor: "fast" }],
  ["a", { limit: -1 }],
  ["a", { timeoutMs: -1 }],
  ["(a{9999}){9999}", {}],
  ["C-(", { prosite: true }],
  ["a b", { looseSpace: true }],
  ["a", { prosite: true, fixed: true }],
  [/a/y, { fixed: true }],
  [7, {}],
])("%s with %j fails as the library does", async (pattern, options) => {
  const { constructor: type, code } = await (async () => corpus.search(pattern, options))().catch((error) => error);
  expect(await client.search(pattern, options).catch((error) => [error.constructor, error.code])).toEqual([type, code]);
});

test.each([
  ["(?<=(\\w+) )(?<word>\\w+)(u)?", {}],
  ["(é{60})(é)", {}],
  ["(\\w\\w)\\K(\\w)", { pcre: true }],
  [["(c)(o)", "(?<vowel>[aeiou])"], { report: "starts" }],
])("the captures of %s are the library's, in replies of any size", async (pattern, options) => {
  const small = await Client.connect(
    (await aggregate(slicesOver(corpus.source.index, 3), { replyBytes: 8000 })).address,
  );
  const shown = ({ offset, text, captures, groups, captureOffsets, entry = 0 }) => [
    offset,
    text,
    captures,
    groups,
    captureOffsets,
    captureOffsets.groups,
    entry,
  ];
  const expected = [...listMatches(corpus.source, pattern, options)].map(shown);
  expect(expected.length).toBeGreaterThan(1);
  for (const each of [client, small]) {
    expect([...(await each.search(pattern, { ...options, captures: true }))].map(shown)).toEqual(expected);
  }
});

test("a mistake in the options is warned of once, and is no error", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  for (let round = 0; round < 2; round++) {
    expect(await client.count("color", { ignorecase: true, dotAll: "no", edits: 1, signal: 5 })).toBe(2);
  }
  expect(warn.mock.calls.map(([message]) => message)).toEqual([
    'unknown option "ignorecase"; did you mean ignoreCase?',
    'dotAll must be true or false, not "no"',
    "signal must be an AbortSignal, not 5",
    "the option edits has no effect here; use searchNear",
  ]);
  warn.mockRestore();
});

test("lines, pages, extract and explain", async () => {
  expect([...(await client.lines("color|é$"))]).toEqual([
    { document: "0", line: 1, text: "Colour and color", offset: 0, documentOffset: 0 },
    { document: "2", line: 1, text: "é".repeat(50_000), offset: 28, documentOffset: 0 },
    { document: "2", line: 2, text: "color", offset: 100_029, documentOffset: 100_001 },
  ]);
  const pages = [];
  for await (const { length, truncated } of client.searchPages("é", { pageSize: 20_000 }))
    pages.push([length, truncated]);
  for await (const { length, truncated } of client.linePages("o", { pageSize: 5, limit: 1 }))
    pages.push([length, truncated]);
  expect(pages).toEqual([
    [20_000, true],
    [20_000, true],
    [10_001, false],
    [1, true],
  ]);
  expect(await client.extract(18, 12)).toBe(corpus.extract(18, 12));
  await expect(client.extract(corpus.size + 1, 1)).rejects.toMatchObject({ code: "INVALID_OPTION" });
  expect((await client.explain("color")).match(/pull-star on sa/g)).toHaveLength(3);
});

test("addresses", () => {
  const parsed = ["9", ":9", "box", "box.example:9", "[::1]:9", "[::1]"].map((text) =>
    Object.values(parseAddress(text, 5)),
  );
  expect(parsed.join(" ")).toBe("127.0.0.1,9 127.0.0.1,9 box,5 box.example,9 ::1,9 ::1,5");
  for (const text of ["", "0", "box:70000", "http://box", "a b"])
    expect(() => parseAddress(text, 5)).toThrow("HOST:PORT");
});

test("importing the package does not load thrift", () => {
  const script = `
    const { Client, Corpus } = await import(${JSON.stringify(pathToFileURL(builtPath("index.js")))});
    const loaded = Object.keys(process.getBuiltinModule("module")._cache).filter((path) => path.includes("thrift"));
    console.log(typeof Client, typeof Corpus, loaded.length);`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })).toBe(
    "function function 0\n",
  );
});
