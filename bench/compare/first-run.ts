/** A query's first run, as a user has it: in a new process that has just opened the corpus. */
import { execFileSync } from "node:child_process";
import { builtPath } from "../../ds-lib/built-files.js";
import { geometricMean, median } from "../measure/timing.js";

const PROCESSES = 3;

/** It has only the package's public interface. */
const SCRIPT = `
const { Corpus } = await import((await import("node:url")).pathToFileURL(process.argv[1]));
const [path, patterns] = JSON.parse(process.argv[2]);
const started = performance.now();
const corpus = await Corpus.open(path, { preload: true });
const opening = performance.now() - started;
const times = patterns.map((pattern) => {
  const before = performance.now();
  corpus.search(pattern);
  return performance.now() - before;
});
console.log(JSON.stringify({ opening, times }));`;

/** In milliseconds. */
export interface FirstRun {
  readonly opening: number;
  /** By pattern. */
  readonly times: readonly number[];
}

/** Opens the index and times each pattern once, in order. Of three processes, the one whose geometric mean is the median. */
export function timeFirstRuns(path: string, patterns: readonly string[]): FirstRun {
  const args = ["--input-type=module", "-e", SCRIPT, builtPath("index.js"), JSON.stringify([path, patterns])];
  const runs = Array.from(
    { length: PROCESSES },
    (): FirstRun => JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })),
  );
  const { times } = runs.sort((a, b) => geometricMean(a.times) - geometricMean(b.times))[PROCESSES >> 1];
  return { opening: median(runs.map(({ opening }) => opening)), times };
}
