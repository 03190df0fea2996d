import { describe, expect, test, vi } from "vitest";
import { seededRandom } from "../ds-lib/testing/texts.js";
import { Execution } from "./execute.js";
import { parsePattern } from "./syntax/parse.js";
import { find, index } from "./testing/running.js";

// Reaching the real limit takes seconds, and most of a gigabyte.
vi.mock("./limits/limits.js", async (original) => ({ ...(await original()), MAX_RESULTS: 1_000_000 }));

const count = (corpus, pattern, options = {}) => new Execution(corpus, parsePattern(pattern), options).count();
const failsWith = (code) => expect.objectContaining({ code });

describe("patterns that make a backtracker explode", () => {
  // Were any of these quadratic, it would run for hours. The other letters keep them from being ruled out at sight.
  const run = index([`${"a".repeat(200_000)} b y`]);

  test.each([
    ["(a*)*b", 1],
    ["(a+a+)+y", 0],
    ["(a|aa)+ y", 0],
    ["a.*a.*y.*a", 0],
    ["(aa)*y", 1],
    ["[ab]*a[ay]*b", 0],
  ])("%s", (pattern, expected) => {
    for (const executor of ["pull-star", "scan"]) {
      for (const report of ["leftmost", "starts"]) expect(count(run, pattern, { executor, report })).toBe(expected);
    }
  });

  test("a DFA with more states than its cache holds", () => {
    const random = seededRandom(1);
    const text = Array.from({ length: 120_000 }, () => "ab"[random(2)]).join("");
    expect(find(index([text]), "(a|b)*a(a|b){30}")).toEqual([[0, text.lastIndexOf("a", text.length - 31) + 31]]);
  });
});

describe("limits", () => {
  const corpus = index(["word17 word999 word1000 ".repeat(10)]);

  test("a 1,000-word alternation and a long literal are ordinary", () => {
    const words = Array.from({ length: 1000 }, (_, at) => `word${at}`);
    expect(count(corpus, `\\b(${words.join("|")})\\b`)).toBe(20);
    const long = "ab".repeat(20_000);
    expect(find(index([`x${long}x`]), long)).toEqual([[1, 40_000]]);
  });

  test.each([
    ["its length", "a".repeat(1_000_001)],
    ["its nesting", `${"(".repeat(251)}a${")".repeat(251)}`],
    ["groups and quantifiers", "a?".repeat(10_001)],
    ["compiled size", "((a{1000}){1000}){1000}"],
    ["compiled size", "a{99999999999999999999}"],
  ])("a pattern is refused for %s", (cause, pattern) => {
    expect(() => count(corpus, pattern)).toThrow(cause);
    expect(() => count(corpus, pattern)).toThrow(failsWith("PATTERN_TOO_LARGE"));
  });

  test("a query ends at its deadline", () => {
    const run = index(["a".repeat(200_000)]);
    for (const executor of ["pull-star", "scan"]) {
      expect(() => count(run, "a+", { executor, report: "all", timeoutMs: 1 })).toThrow(failsWith("TIMEOUT"));
    }
  });

  test("an explosion of results is refused", () => {
    const run = index(["a".repeat(1500)]);
    expect(() => count(run, "a+", { report: "all" })).toThrow(failsWith("TOO_MANY_RESULTS"));
  });
});
