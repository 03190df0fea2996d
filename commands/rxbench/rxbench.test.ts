import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { construct } from "../../construct/construct.js";
import { scratch } from "../../construct/testing/scratch.js";
import { runBuilt } from "../cli/testing/built-command.js";

const TEXT = "banana bandana\ncabana a.a\n";

function rxbench(folder, line) {
  return runBuilt(folder, ["rxbench", ...line.split(" ")]);
}

function rowsOf(folder, name = "res.txt") {
  const lines = readFileSync(join(folder, name), "utf8").split("\n");
  expect(lines.pop()).toBe("");
  return lines.map((line) => line.split("\t"));
}

const whole = expect.stringMatching(/^\d+$/);

test("the two lines that Sprint's users know work as typed", () => {
  const folder = scratch({
    "data.txt": TEXT,
    "queries/b.regex": "(an)+\n",
    "queries/a.regex": "\uFEFFban\r\n\r\nx|\x1b\r\n",
    "queries/notes.txt": "(",
  });
  expect(runBuilt(folder, ["construct", "-d", "3", "data.txt"]).status).toBe(0);
  const { status, stdout, stderr } = rxbench(folder, "-m 0 -q queries -e 1");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("Loaded data.txt.asa (sa-lcp");
  expect(stdout).toContain("x|\\x1b");
  expect(rowsOf(folder)).toEqual(
    ["3", "0", "6"].flatMap((count, query) =>
      Array.from({ length: 10 }, (_, run) => [`${query}`, `${run}`, count, whole]),
    ),
  );
});

test("it constructs by default, and takes the back end, executor and report", () => {
  const folder = scratch({ "data.txt": TEXT, "queries.txt": "(an)+" });
  expect(rxbench(folder, "-d csa -e 0 -b regex-latency --report leftmost -r out data.txt").status).toBe(0);
  expect(existsSync(join(folder, "data.txt.csa"))).toBe(true);
  expect(rowsOf(folder, "out")[9]).toEqual(["0", "9", "4", whole]);
});

test.each(["latency-search", "latency-count"])("%s takes each line as a literal", (name) => {
  const folder = scratch({ "data.txt": TEXT, words: "ana\na.a\n(\n" });
  expect(rxbench(folder, `-b ${name} -q words data.txt`).status).toBe(0);
  expect(rowsOf(folder)).toEqual(["4", "1", "0"].map((count) => [count, whole]));
});

test("latency-breakdown has a row for each operator of each pair", () => {
  const folder = scratch({ "data.txt": TEXT, "pairs.1": "an\n", "pairs.2": "a\n" });
  expect(rxbench(folder, "-b latency-breakdown -q pairs data.txt").status).toBe(0);
  const counts = { union: "16", concatenation: "4", repeat: "6", wildcard: "15" };
  expect(rowsOf(folder)).toEqual(Object.entries(counts).map((cells) => ["0", ...cells, whole, whole, whole]));
});

test("latency-extract reads all over the text, and within it", () => {
  const folder = scratch({ "data.txt": TEXT.repeat(4) });
  expect(rxbench(folder, "-b latency-extract data.txt").status).toBe(0);
  const rows = rowsOf(folder).map((row) => row.map(Number));
  expect([...new Set(rows.map(([, length]) => length))]).toEqual([8, 64, 104]);
  expect(rows.every(([offset, length, time]) => offset + length <= 104 && time >= 0)).toBe(true);
  expect(new Set(rows.map(([offset]) => offset)).size).toBe(97);
});

test("a query that reaches a limit is reported, and the others still run", () => {
  const folder = scratch({ "data.txt": TEXT, q: "(a{2000}){2000}\nban\n" });
  const { status, stderr } = rxbench(folder, "-q q data.txt");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^rxbench: q:1: the pattern is too large.*\n$/)]);
  expect(rowsOf(folder).map(([query]) => query)).toEqual(Array(10).fill("1"));
});

test.each([
  ["-m 0 -q q", "several indexes (data.txt.csa, data.txt.sa)"],
  ["-m 0 -q q -d 0", "no st index in this folder"],
  ["-m 2 -q q", "-m is 1"],
  ["-q q", "name the file to index"],
  ["-q q data.txt.sa", "load it with -m 0"],
  ["-b speed data.txt", "the choices are latency-regex"],
  ["-q bad data.txt", "bad:2: invalid pattern"],
  ["-q empty data.txt", "empty has no queries"],
  ["-q q -r data.txt data.txt", "data.txt is an input"],
  ["-q q -r q data.txt", "q is an input"],
  ["-m 0 -d 2 -q q -r data.txt", "data.txt is an input"],
  ["-q q -r data.txt.csa data.txt", "is an index"],
  ["-q q -r no/res data.txt", "cannot be written"],
  ["-q p -b latency-breakdown data.txt", "p.1 has 2 literals and p.2 has 1"],
])("rxbench %s is refused, and nothing is lost", async (line, message) => {
  const files = { "data.txt": TEXT, q: "a", bad: "a\n(b", empty: "\n", "p.1": "a\nb", "p.2": "a", "res.txt": "old" };
  const folder = scratch(files);
  for (const backend of ["sa", "csa"]) await construct(join(folder, "data.txt"), { backend });
  expect(rxbench(folder, line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(folder, name), "utf8")).toBe(text);
});
