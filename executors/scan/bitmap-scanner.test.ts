import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import { Execution } from "../execute.js";
import { plannedExecutor } from "../pull-star/planned-executors.js";
import { parsePattern } from "../syntax/parse.js";
import { patterns, texts } from "../testing/arbitraries.js";
import { expectedMatches, patiently } from "../testing/oracle.js";
import { EFFORT, find, index, plain, seed } from "../testing/running.js";

function randomText(letters, length, textSeed) {
  const random = seededRandom(textSeed);
  return Array.from({ length }, () => letters[random(letters.length)]).join("");
}

let scans = 0;
const inBitmaps = plannedExecutor((planner) => {
  const scan = planner.choose(false);
  const plan = planner.bitmapPlan(scan);
  if (plan !== undefined) scans++;
  return plan ?? scan;
});

const element = fc
  .tuple(
    fc.constantFrom(
      "a",
      "b",
      "c",
      ".",
      ".",
      "[ab]",
      "[^a]",
      "[b-d]",
      "[ac\\n]",
      "(?:a[bc])",
      "(?:...)",
      "(?:abc)",
      "(?:cabba)",
      "(?:ab|c)",
      "(?:a|bc?$)",
      "(?:\\b.)",
    ),
    fc.constantFrom(
      "",
      "",
      "",
      "?",
      "??",
      "{2}",
      "{0,2}",
      "{1,3}?",
      "{2,9}",
      "{3,37}",
      "{0,20}?",
      "+",
      "*",
      "*?",
      "{2,}",
    ),
  )
  .map((parts) => parts.join(""));
const rows = fc.array(element, { minLength: 1, maxLength: 5 }).map((elements) => elements.join(""));

test("gives the plain DFA's matches across chunks, segments and documents", () => {
  const documents = [
    randomText("aaabbbcccd", 4500, 1),
    "",
    randomText("aabbcd\n", 2000, 2),
    `${"ab".repeat(40)}${"c".repeat(300)}déa`,
  ];
  const corpus = index(documents, DEFAULT_BACKEND, 1500);
  fc.assert(
    fc.property(rows, fc.nat(600), (pattern, from) => {
      for (const report of ["leftmost", "starts"]) {
        const matches = (executor) =>
          find(corpus, pattern, "", { report, from, to: 6700, executor, limit: 1e4 }).join();
        expect(matches(inBitmaps)).toBe(matches(plain));
      }
    }),
    { seed, numRuns: 100 * EFFORT },
  );
  expect(scans).toBeGreaterThan(100);
});

test("is chosen for wide gaps between common letters", () => {
  const text = randomText("ACDEFGHIKLMNPQRSTVWY", 400_000, 3);
  const corpus = index([text]);
  const pattern = "C.{10,40}C.{10,40}W";
  expect(new Execution(corpus, parsePattern(pattern), {}).explain()).toContain("in bitmaps");
  const expected = [...text.matchAll(new RegExp(pattern, "g"))].map((match) => [match.index, match[0].length]);
  expect(find(corpus, pattern).join()).toBe(expected.join());
});

test.each(["b?c+d", "bc+x?d", "b[cd]{1,3}c*?d", "a+bc+"])("%s takes runs of any length", (pattern) => {
  const run = (length) => `${"xy".repeat(2040)}ab${"c".repeat(length)}d`;
  for (const length of [62, 63, 64, 65, 66, 130, 300, 5000]) {
    const documents = [run(length) + "xy".repeat(3000)];
    const before = scans;
    const found = find(index(documents), pattern, "", { executor: inBitmaps });
    expect(found).toEqual(expectedMatches(documents, pattern, "", "leftmost"));
    expect(scans).toBeGreaterThan(before);
  }
});

test("agrees with V8 on any pattern that it takes", () => {
  const before = scans;
  fc.assert(
    fc.property(fc.array(texts(30), { minLength: 1, maxLength: 3 }), patterns, (given, pattern) => {
      const documents = given.map((text) => text.replace(/\P{ASCII}/gu, "a"));
      const expected = patiently(() => expectedMatches(documents, pattern, "", "leftmost"));
      fc.pre(expected !== undefined);
      expect(find(index(documents), pattern, "", { executor: inBitmaps })).toEqual(expected);
    }),
    { seed, numRuns: 200 * EFFORT },
  );
  expect(scans - before).toBeGreaterThan(100);
});

test.each(["ab.*ba", "cc.*?dd", "cc.*d.*?ccc", "c(?:...)*?d", "c(?:[abc].)*d", "c.*e|cca", "c.*?d.{300}$"])(
  "%s is followed across chunks",
  (pattern) => {
    const line = (textSeed) =>
      `cc${randomText("ab", 70_001 + textSeed, textSeed)}dd${randomText("abc", 900, textSeed)}`;
    const documents = [`${line(1)}\n${line(2)}${line(3)}`, `${line(4)}e`];
    const corpus = index(documents, DEFAULT_BACKEND, 200_000);
    const expected = find(corpus, pattern, "", { executor: plain });
    expect(find(corpus, pattern, "", { executor: inBitmaps })).toEqual(expected);
    expect(find(corpus, pattern, "", { executor: inBitmaps, limit: 9 })).toEqual(expected.slice(0, 9));
  },
);
