import { describe, expect, it } from "vitest";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { planSegments } from "./segment-plan.js";

const [MB, GB] = [1e6, 1e9];
const sa = findBackend("sa");

describe("planSegments", () => {
  it.each([
    [0, 1, 0],
    [5 * MB, 1, 1],
    [20 * MB, 2, 2],
    [40 * MB, 4, 2],
    [90 * MB, 4, 2],
    [1.3 * GB, 32, 2],
    [5 * GB, 76, 2],
  ])("cuts %d bytes into %d segments, for %d workers", (total, segments, workers) => {
    const plan = planSegments(total, sa, { threads: 2 }, 16 * GB);
    expect([plan.evenCount + 1, plan.workers]).toEqual([segments, workers]);
  });

  it("shrinks what the user left open to fit the memory", () => {
    const plan = planSegments(5 * GB, sa, {}, 200 * MB);
    expect(plan.workers * plan.maxBytes * sa.buildMemory).toBeLessThan(200 * MB);
  });

  it("refuses what cannot fit, and names the options that help", () => {
    expect(() => planSegments(GB, findBackend("st"), { segmentSize: 100 * MB, threads: 2 }, GB)).toThrow(
      /^this st build needs about \d+ MB of memory, and 1000 MB are free; .*--segment-size or fewer --threads$/,
    );
  });
});
