/** The line kernel against the plain code, on an updated index with small segments. */
import { beforeAll, expect, test } from "vitest";
import { construct } from "../../../construct/construct.js";
import { seededRandom } from "../../../ds-lib/testing/texts.js";
import { type ExecuteOptions, Execution } from "../../../executors/execute.js";
import { findFactors } from "../../../executors/factors/factors.js";
import { parsePattern } from "../../../executors/syntax/parse.js";
import { Targets } from "../sources/target.js";
import { folderOf, rxgrep } from "../testing/run-grep.js";
import { lineExecutor } from "./line-executor.js";
import { LineKernel } from "./line-kernel.js";

const random = seededRandom(6);
const pick = <T>(choices: readonly T[]): T => choices[random(choices.length)];
const WORDS = ["foo", "bar", "foobar", "a_baz", "x", "12", "été", " ", " ", "\n", "\n", "\r\n", "\r"];
const word = (): string => (random(2000) === 0 ? "foo1 ".repeat(random(1500)) : pick(WORDS));
const text = (words: number): string => Array.from({ length: words }, word).join("");
const someFiles = (count: number) =>
  Object.fromEntries(
    Array.from({ length: count }, () => [`${pick(["", "d/", "d/é/"])}f${random(300)}`, text(pick([0, 3, 40, 900]))]),
  );
const PATTERNS = ["foo", "[a-z]+_baz", "^foo.*bar$", "(?i)BAR1", "\\bx\\b", "^$", "\\B", "x?", "o[a-z]+ 1", "é$|1 f"];

let folder: string;

beforeAll(async () => {
  folder = folderOf({ ...someFiles(150), large: text(30_000), "d/e.fa": ">a\nfoo\n>b\nxx\n", "d/f.bin": "foo\0" });
  await construct(folder, { segmentSize: 9000, threads: 1, binary: true });
  await construct(folderOf(someFiles(8), folder), { segmentSize: 9000, threads: 1, binary: true });
});

test.each(PATTERNS)("it prints what LinePrinter does: %s", async (pattern) => {
  for (const flags of ["-n .", "-0 d/", "-nI d/é", "-nH large"]) {
    const args = [pattern, ...flags.split(" ")];
    const plain = await rxgrep(folder, ["--executor=scan", "-m999999", ...args]);
    expect(await rxgrep(folder, args), flags).toEqual(plain);
  }
});

function expectSameMatches(path: string, pattern: string, report: ExecuteOptions["report"]): void {
  const { index } = new Targets(path).resolve(undefined);
  if (index === undefined) throw new Error("no index");
  const matches = (executor: ExecuteOptions["executor"]): string => {
    const execution = new Execution(index.corpus, parsePattern(pattern, {}), { lines: true, report, executor });
    const { positions, lengths, count } = execution.collect();
    return `${positions.subarray(0, count)} ${lengths.subarray(0, count)}`;
  };
  const forced = lineExecutor(
    { lineKernel: () => new LineKernel(index) },
    parsePattern(pattern),
    (planner, { root, corpus }) =>
      planner.indexPlan(pick(findFactors(root, corpus, random(2) === 0)), Infinity) ?? planner.choose(true),
  );
  expect(matches(forced) === matches("scan")).toBe(true);
  index.file.close();
}

test.each(PATTERNS)("gathered lines have the matches that a scan finds: %s", (pattern) => {
  for (const report of ["leftmost", "leftmost", "starts"] as const) expectSameMatches(folder, pattern, report);
});

test("more lines than it can gather at once", async () => {
  const lines = Array.from({ length: 3000 }, (_, at) => `${"-".repeat(random(900))}x${at}_baz\n`);
  const large = folderOf({ large: lines.join("") });
  await construct(large, { threads: 1 });
  expectSameMatches(large, "x[0-9]*7_ba[a-z]", "leftmost");
});
