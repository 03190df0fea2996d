import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { plannedExecutor } from "../pull-star/planned-executors.js";
import { REPORTS } from "../query/query.js";
import { patterns, texts } from "../testing/arbitraries.js";
import { EFFORT, find, index, plain, seed } from "../testing/running.js";

/** Keeps the blocks of `size` bytes that hold one of `positions`. */
function keeping(positions, size) {
  const rangesIn = ({ start, end }) => {
    const ranges = [];
    for (let at = start - (start % size); at < end; at += size) {
      if (positions.some((position) => position >= at && position < at + size))
        ranges.push(Math.max(at, start), Math.min(at + size, end));
    }
    return ranges;
  };
  return plannedExecutor((planner) => planner.rangePlan({ rangesIn, describe: () => "" }));
}

test("one byte of each match in some range is enough", () => {
  const settings = fc.record({ size: fc.integer({ min: 1, max: 6 }), pick: fc.nat(9), to: fc.nat(60) });
  fc.assert(
    fc.property(texts(40), patterns, settings, (text, pattern, { size, pick, to }) => {
      const corpus = index([text], DEFAULT_BACKEND, 13);
      fc.pre(find(corpus, pattern).every(([, length]) => length > 0));
      const all = find(corpus, pattern, "", { report: "all", executor: plain });
      const executor = keeping(
        all.map(([offset, length]) => offset + (pick % length)),
        size,
      );
      for (const report of REPORTS) {
        const expected = find(corpus, pattern, "", { report, to, executor: plain });
        expect(find(corpus, pattern, "", { report, to, executor })).toEqual(expected);
      }
    }),
    { seed, numRuns: 300 * EFFORT },
  );
});

test("of the text beside a range of whole lines, only the byte before is read", () => {
  const corpus = index(["a bird or a fish\n".repeat(1000)]);
  const { index: stored } = corpus.segments[0];
  const reads = [];
  const { read } = stored;
  Object.assign(stored, {
    residentText: undefined,
    read(from, to, ...target) {
      reads.push(from, to);
      read.call(stored, from, to, ...target);
    },
  });
  const rangesIn = () => [1700, 1734];
  const executor = plannedExecutor((planner) => planner.rangePlan({ rangesIn, describe: () => "" }));
  expect(find(corpus, "\\b[a-z]+ .*fish$", "", { executor })).toEqual([
    [1700, 16],
    [1717, 16],
  ]);
  expect([Math.min(...reads), Math.max(...reads)]).toEqual([1699, 1734]);
});
