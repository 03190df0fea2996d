/** One suite for every back end, executor and report, with segments so small that matches straddle their cuts. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BACKENDS, DEFAULT_BACKEND } from "../ds-lib/backends/registry.js";
import { corpusInMemory } from "../ds-lib/corpus/load-corpus.js";
import { Execution } from "./execute.js";
import { findFactors } from "./factors/factors.js";
import { plannedExecutor } from "./pull-star/planned-executors.js";
import { REPORTS } from "./query.js";
import { parsePattern } from "./syntax/parse.js";
import { patterns, texts } from "./testing/arbitraries.js";
import { expectedMatches } from "./testing/oracle.js";

/** More runs, or other seeds, for a longer hunt. */
const EFFORT = Number(process.env.PULLSTAR_TEST_EFFORT ?? 1);
const seed = Number(process.env.PULLSTAR_TEST_SEED ?? 2);

const NAMED = ["black-box", "pull-star", "scan"];

function index(documents, backend, segmentBytes) {
  const named = documents.map((text) => ({ name: "", bytes: Buffer.from(text) }));
  return corpusInMemory(named, backend, backend.defaults, segmentBytes);
}

function find(corpus, pattern, flags, options) {
  const syntax = parsePattern(pattern, { ignoreCase: flags.includes("i"), dotAll: flags.includes("s") });
  const { positions, lengths, count } = new Execution(corpus, syntax, options).collect();
  if (options.limit === undefined) expect(new Execution(corpus, syntax, options).count()).toBe(count);
  return Array.from({ length: count }, (_, at) => [positions[at] - corpus.documents.at(positions[at]), lengths[at]]);
}

/** On small texts the planner often scans. These take factor `pick` through the index, whatever it costs. */
function forced(pick, onIndex) {
  const factorOf = ({ root, corpus }) => {
    const factors = [...findFactors(root, corpus, false), ...findFactors(root, corpus, true)];
    return factors[pick % factors.length];
  };
  const through = (costs) =>
    plannedExecutor((planner, query) => {
      const plan = planner.indexPlan(factorOf(query), Infinity, costs);
      if (plan?.candidates > 0) onIndex();
      return plan ? { ...plan, cost: Infinity } : planner.scanPlan(factorOf(query));
    });
  return {
    "index to the end": through({ step: 0, locate: 1, seek: 1, byte: 1 }),
    "index, then text": through({ step: 1e6, locate: 1, seek: 1, byte: 1 }),
    "scan for that factor": plannedExecutor((planner, query) => planner.scanPlan(factorOf(query))),
  };
}

const cases = readFileSync(new URL("testing/cases.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

describe.each(BACKENDS)("$name", (backend) => {
  test.each(cases)("$name", ({ text, pattern, flags, leftmost, all }) => {
    const starts = all.filter(([offset], at) => all[at - 1]?.[0] !== offset);
    for (const segmentBytes of [3, 7, 1000]) {
      const corpus = index([text], backend, segmentBytes);
      for (const executor of [...NAMED, ...Object.values(forced(segmentBytes, () => {}))]) {
        for (const [report, expected] of Object.entries({ leftmost, starts, all })) {
          expect(find(corpus, pattern, flags, { report, executor })).toEqual(expected);
        }
      }
    }
  });

  test("random patterns agree with V8 and brute force", () => {
    let indexRuns = 0;
    const numRuns = EFFORT * (backend === DEFAULT_BACKEND ? 150 : 150);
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
        const executors = [...NAMED.map((name) => [name, name]), ...Object.entries(forced(pick, () => indexRuns++))];
        for (const report of REPORTS) {
          const expected = expectedMatches(documents, pattern, flags, report, lines);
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
      for (const executor of [...NAMED, ...Object.values(forced(pick, () => {}))]) {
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
    { seed, numRuns: 300 * EFFORT },
  );
});
