/** The kernels and the long-run memo against their plain versions, on texts large enough to reach them. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import { Execution } from "../execute.js";
import { REPORTS } from "../query/query.js";
import { parsePattern, whole } from "../syntax/parse.js";
import { patterns } from "../testing/arbitraries.js";
import { expectedMatches } from "../testing/oracle.js";
import { EFFORT, find, forced, index, plain, seed } from "../testing/running.js";
import { residentKernelText } from "./workspace.js";

function randomText(units, length, textSeed = 1) {
  const random = seededRandom(textSeed);
  return Array.from({ length }, () => units[random(units.length)]).join("");
}

/** Comparing large arrays with `toEqual` would take most of the time. */
function run(corpus, syntax, options) {
  const { positions, lengths, count } = new Execution(corpus, syntax, options).collect();
  return Buffer.concat([positions, lengths].map((array) => Buffer.from(array.slice(0, count).buffer)));
}

const units = [..."aaabbbcA \n\rdefghijklmnopqrs", "\r\n", "é", "😀", "abc"];
const documents = [
  randomText(units, 110_000),
  "",
  `${"ab".repeat(300)}c${"a".repeat(700)}`,
  randomText(units, 110_000, 7),
];
const large = index([...documents, Buffer.from([0x61, 0xff, 0x61, 0x20, 0xc3, 0x62])], DEFAULT_BACKEND, 100_000);

describe("text in an arena", () => {
  test("is where the kernels can read it", () => {
    expect(large.extents.map((extent) => residentKernelText(extent) !== undefined)).toEqual([true, true, true]);
  });

  test("gives what the plain DFA gives", () => {
    const settings = fc.record({
      report: fc.constantFrom(...REPORTS),
      pick: fc.nat(20),
      word: fc.constantFrom(false, false, true),
      from: fc.constantFrom(0, 80_000, 120_000, 190_000, 230_000),
      lines: fc.boolean(),
    });
    fc.assert(
      fc.property(patterns, settings, (pattern, { report, pick, word, from, lines }) => {
        const syntax = word ? whole("word", parsePattern(pattern)) : parsePattern(pattern);
        const options = { report, from, to: from + 40_000, lines, limit: 30_000 };
        const expected = run(large, syntax, { ...options, executor: plain });
        for (const [name, executor] of Object.entries({ "pull-star": "pull-star", ...forced(pick) })) {
          expect(run(large, syntax, { ...options, executor }).equals(expected), name).toBe(true);
        }
      }),
      { seed, numRuns: 100 * EFFORT },
    );
  });

  test.each([
    "[a-c]+d",
    "^.{30,}$",
    "\\b[^a\\n]{9}\\b",
    "[aé😀]{2}b",
    "ab|abc|c",
    "[^\\r\\n]*",
    "A.*A.*A",
    "[kq][^é]{5,9}s",
  ])("gives what V8 gives for %s", (pattern) => {
    const expected = expectedMatches(
      documents.map((text) => text.slice(0, 3000).toWellFormed()),
      pattern,
      "",
      "leftmost",
    );
    const small = index(documents.map((text) => text.slice(0, 3000).toWellFormed()));
    expect(find(small, pattern, "", { executor: "scan" })).toEqual(expected);
    const syntax = parsePattern(pattern);
    expect(run(large, syntax, {}).equals(run(large, syntax, { executor: plain }))).toBe(true);
  });

  test("lets queries take turns", () => {
    const syntaxes = ["[a-c]+d\\w", "\\bq.*A", "e[^a]{3,20}f"].map((pattern) => parsePattern(pattern));
    const running = syntaxes.map((syntax) => new Execution(large, syntax, { executor: "scan" }));
    const found = syntaxes.map(() => []);
    for (let busy = true; busy; ) {
      busy = false;
      running.forEach((execution, at) => {
        busy = execution.nextBatch() || busy;
        found[at].push(...execution.found.positions.subarray(0, execution.found.count));
      });
    }
    syntaxes.forEach((syntax, at) => {
      const { positions, count } = new Execution(large, syntax, { executor: plain }).collect();
      expect(found[at]).toEqual([...positions.subarray(0, count)]);
    });
  });
});

test.each(["a[ab]*c", "(ab)*c", "[ab]*?bbbbbb", "a(..)*c", "b.{200}a", "(a|b)+(c|d)a*"])(
  "long overlapping runs of %s agree with brute force",
  (pattern) => {
    const text = `${randomText("ab", 330)}c${"ab".repeat(120)}cad`;
    const anchored = new RegExp(`^(?:${pattern})$`);
    const all = [];
    for (let start = 0; start < text.length; start++) {
      for (let end = start + 1; end <= text.length; end++) {
        if (anchored.test(text.slice(start, end))) all.push([start, end - start]);
      }
    }
    const starts = all.filter(([offset], at) => all[at - 1]?.[0] !== offset);
    const leftmost = expectedMatches([text], pattern, "", "leftmost");
    const corpus = index([text], DEFAULT_BACKEND, 250);
    for (const executor of [plain, "scan", ...Object.values(forced(1))]) {
      for (const [report, expected] of Object.entries({ leftmost, starts, all })) {
        expect(find(corpus, pattern, "", { report, executor }).join()).toBe(expected.join());
      }
    }
  },
);

test("a match may start further before its candidate than a chunk's margin", () => {
  const corpus = index([`${"x".repeat(30)}${"é".repeat(5000)}`]);
  const expected = Array.from({ length: 7 }, (_, at) => [30 + 1402 * at, 1402]);
  for (const pick of [0, 1, 2, 3])
    expect(find(corpus, "(é{700})é", "", { limit: 9, executor: forced(pick)["scan for that factor"] })).toEqual(
      expected,
    );
});

test("text that is read on demand gives what resident text gives", () => {
  const onDemand = index(documents.slice(0, 3), DEFAULT_BACKEND, 100_000);
  const resident = index(documents.slice(0, 3), DEFAULT_BACKEND, 100_000);
  for (const { index: stored } of onDemand.segments) stored.residentText = undefined;
  fc.assert(
    fc.property(patterns, fc.constantFrom(...REPORTS), fc.nat(20), (pattern, report, pick) => {
      const syntax = parsePattern(pattern);
      const options = { report, from: 90_000, to: 130_000, limit: 10_000 };
      const expected = run(resident, syntax, { ...options, executor: "scan" });
      for (const [name, executor] of Object.entries(forced(pick)))
        expect(run(onDemand, syntax, { ...options, executor }).equals(expected), name).toBe(true);
    }),
    { seed, numRuns: 25 * EFFORT },
  );
});
