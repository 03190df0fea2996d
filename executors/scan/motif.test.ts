import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import { Execution } from "../execute.js";
import { plannedExecutor } from "../pull-star/planned-executors.js";
import { parsePattern } from "../syntax/parse.js";
import { expectedMatches } from "../testing/oracle.js";
import { EFFORT, find, index, plain, seed } from "../testing/running.js";

function randomText(letters, length, textSeed) {
  const random = seededRandom(textSeed);
  return Array.from({ length }, () => letters[random(letters.length)]).join("");
}

let scans = 0;
const asMotif = plannedExecutor((planner) => {
  const plan = planner.motifPlan();
  if (plan !== undefined) scans++;
  return plan ?? planner.choose(false);
});

const element = fc
  .tuple(
    fc.constantFrom("a", "b", "c", ".", ".", "[ab]", "[^a]", "[b-d]", "[ac\\n]"),
    fc.constantFrom("", "", "", "?", "??", "{2}", "{0,2}", "{1,3}?", "{2,9}", "{3,37}", "{0,20}?", "+", "*?", "{2,}"),
  )
  .map((parts) => parts.join(""));
const motifs = fc.array(element, { minLength: 3, maxLength: 5 }).map((elements) => elements.join(""));

test("gives the plain DFA's matches across chunks, segments and documents", () => {
  const documents = [
    randomText("aaabbbcccd", 4500, 1),
    "",
    randomText("aabbcd\n", 2000, 2),
    `${"ab".repeat(40)}${"c".repeat(300)}d`,
  ];
  const corpus = index(documents, DEFAULT_BACKEND, 1500);
  fc.assert(
    fc.property(motifs, fc.nat(600), (pattern, from) => {
      for (const report of ["leftmost", "starts"]) {
        const matches = (executor) =>
          find(corpus, pattern, "", { report, from, to: 6700, executor, limit: 1e4 }).join();
        expect(matches(asMotif)).toBe(matches(plain));
      }
    }),
    { seed, numRuns: 100 * EFFORT },
  );
  expect(scans).toBeGreaterThan(80);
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
    const found = find(index(documents), pattern, "", { executor: asMotif });
    expect(found).toEqual(expectedMatches(documents, pattern, "", "leftmost"));
    expect(scans).toBeGreaterThan(before);
  }
});
