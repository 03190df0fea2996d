import { Bench } from "tinybench";

/** Timed runs of each query. */
export const ITERATIONS = 10;

/** The compiler gets about this long in all to warm up, shared among the queries. */
const WARM_UP_MS = 1000;
const MAX_WARM_UP_MS = 50;

/**
 * The milliseconds of `runs` calls of `task`, in order, after at least one that is not timed. `of` is how many such
 * series the benchmark has. If `task` returns promises, a call lasts until its promise settles.
 */
export async function timeRuns(task: () => unknown, runs: number, of: number): Promise<number[]> {
  const warmUpEnd = performance.now() + Math.min(MAX_WARM_UP_MS, WARM_UP_MS / of);
  const first = task();
  await first;
  while (performance.now() < warmUpEnd) await task();
  // Tinybench sorts a task's samples, so each run is a task of its own.
  const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
  for (let run = 0; run < runs; run++) bench.add(String(run), task, { async: first instanceof Promise });
  return (await bench.run()).map(({ result }) => ("latency" in result ? result.latency.mean : Number.NaN));
}

/** The value that `share` of `values` do not exceed. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}

export function microseconds(milliseconds: number): number {
  return Math.round(milliseconds * 1000);
}
