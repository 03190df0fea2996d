/** A task gets at least this many timed runs, and more for as long as they fit in its time. */
const MIN_RUNS = 5;
const MAX_RUNS = 500;

/** The median milliseconds of `task`, after one run that is not timed. */
export function medianTime(task: () => unknown, budgetMs = 100): number {
  task();
  const times: number[] = [];
  for (let spent = 0; times.length < MIN_RUNS || (spent < budgetMs && times.length < MAX_RUNS); ) {
    const started = performance.now();
    task();
    times.push(performance.now() - started);
    spent += times[times.length - 1];
  }
  return median(times);
}

/** The middle value, or the higher of the middle two. */
export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** As `medianTime`, for tasks of microseconds. They take turns, so that the JIT and the machine treat them alike. */
export function medianTimesInTurns(tasks: readonly (() => unknown)[]): number[] {
  const rounds = Array.from({ length: MAX_RUNS }, () => tasks.map((task) => timeOnce(task)[1]));
  return tasks.map((_, at) => median(rounds.map((round) => round[at])));
}

/** What `task` returns, and the milliseconds that it took. */
export function timeOnce<Result>(task: () => Result): [result: Result, milliseconds: number] {
  const started = performance.now();
  return [task(), performance.now() - started];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : ratio < 100 ? 1 : 0)}x`;
}
