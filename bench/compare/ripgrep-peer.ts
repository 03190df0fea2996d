/** ripgrep as a whole process, counting the matches in one file that is in the page cache. It then uses one thread. */
import { spawnSync } from "node:child_process";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { median, timeOnce } from "../measure/timing.js";

/** A run that is longer than this is not repeated, and one that reaches the limit is ended. */
const RUNS = 3;
const LONG_MS = 300;
const RIPGREP_LIMIT_MS = 2500;
/** Where a pattern counts characters, bytes give a slightly different count. */
const TOLERANCE = 0.001;

let command: string | undefined;

/** The median milliseconds, at most the limit. It is at its best: classes are ASCII, and it gets -U only if need be. */
export function timeRipgrep(path: string, pattern: string, matches: number): number {
  command ??= ripgrepCommand();
  const count = (flags: readonly string[]): number | undefined => {
    const args = ["--count-matches", "--no-unicode", "--no-config", ...flags, "-e", pattern, path];
    const { stdout, signal } = spawnSync(command as string, args, { timeout: RIPGREP_LIMIT_MS });
    return signal === null ? Number(stdout) : undefined;
  };
  let found = 0;
  for (const flags of [[], ["--multiline"]]) {
    const [counted, first] = timeOnce(() => count(flags));
    if (counted === undefined) return RIPGREP_LIMIT_MS;
    found = counted;
    if (Math.abs(found - matches) > TOLERANCE * matches) continue;
    const others = Array.from({ length: first > LONG_MS ? 0 : RUNS - 1 }, () => timeOnce(() => count(flags))[1]);
    return median([first, ...others]);
  }
  throw new Error(`the counts for ${pattern} differ: ours is ${matches}, and ripgrep's ${found}`);
}
