/** One suite for every back end, executor and report, with segments so small that matches straddle their cuts. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BACKENDS, DEFAULT_BACKEND } from "../ds-lib/backends/registry.js";
import { REPORTS } from "./query/query.js";
import { irregularPatterns, patterns as regularPatterns, texts } from "./testing/arbitraries.js";
import { expectedMatches, patiently } from "./testing/oracle.js";
import { EFFORT, find, forced, index, plain, seed } from "./testing/running.js";

const NAMED = ["black-box", "pull-star", "scan"];
/** The back ends share these runs, so that another does not lengthen the suite. The default has as many again. */
const SHARED_RUNS = 360;

const patterns = fc.oneof({ arbitrary: regularPatterns, weight: 2 }, { arbitrary: irregularPatterns, weight: 1 });

const cases = readFileSync(new URL("testing/cases.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

describe.each(BACKENDS)("$name", (backend) => {
  test.each(cases)("$name", ({ text, pattern, flags, leftmost, all }) => {
    const starts = all.filter(([offset], at) => all[at - 1]?.[0] !== offset);
    for (const segmentBytes of [3, 7, 1000]) {
      const corpus = index([text], backend, segmentBytes);
      for (const executor of [...NAMED, ...Object.values(forced(segmentBytes))]) {
        for (const [report, expected] of Object.entries({ leftmost, starts, all })) {
          expect(find(corpus, pattern, flags, { report, executor })).toEqual(expected);
        }
      }
    }
  });

  test("random patterns agree with V8 and brute force", () => {
    let indexRuns = 0;
    const numRuns = EFFORT * (backend === DEFAULT_BACKEND ? SHARED_RUNS : Math.ceil(SHARED_RUNS / BACKENDS.length));
    const settings = fc.record({
      flags: fc.constantFrom("", "", "i", "s"),
      lines: fc.boolean(),
      segmentBytes: fc.constantFrom(2, 5, 11, 1000),
      pick: fc.nat(20),
    });
    const documentLists = fc.array(texts(16), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(documentLists, patterns, settings, (documents, pattern, { flags, lines, segmentBytes, pick }) => {
        const corpus = index(documents, backend, segmentBytes);
        const executors = [
          ...NAMED.map((name) => [name, name]),
          ...Object.entries({ plain, ...forced(pick, () => indexRuns++) }),
        ];
        for (const report of REPORTS) {
          const expected = patiently(() => expectedMatches(documents, pattern, flags, report, lines));
          fc.pre(expected !== undefined);
          for (const [name, executor] of executors) {
            expect(find(corpus, pattern, flags, { report, executor, lines }), `${name}, ${report}`).toEqual(expected);
            const limit = pick % 4;
            expect(find(corpus, pattern, flags, { report, executor, lines, limit }), name).toEqual(
              expected.slice(0, limit),
            );
          }
        }
      }),
      { seed, numRuns },
    );
    expect(indexRuns).toBeGreaterThan(numRuns);
  });
});

test("a range holds the matches that start in it", () => {
  fc.assert(
    fc.property(texts(24), patterns, fc.nat(30), fc.nat(20), (text, pattern, cut, pick) => {
      const corpus = index([text], DEFAULT_BACKEND, 7);
      for (const executor of [...NAMED, ...Object.values(forced(pick))]) {
        for (const report of REPORTS) {
          const whole = find(corpus, pattern, "", { report });
          const head = find(corpus, pattern, "", { report, executor, to: cut });
          const [offset, length] = head.at(-1) ?? [0, 0];
          const from = report === "leftmost" ? Math.max(cut, offset + length) : cut;
          expect([...head, ...find(corpus, pattern, "", { report, executor, from })]).toEqual(whole);
          expect(head.every(([start]) => start < cut)).toBe(true);
        }
      }
    }),
    { seed, numRuns: 150 * EFFORT },
  );
});
