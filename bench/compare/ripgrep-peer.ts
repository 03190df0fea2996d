/** ripgrep as a whole process, counting the matches in one file that is in the page cache. It then uses one thread. */
import { spawnSync } from "node:child_process";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { median, timeOnce } from "../measure/timing.js";
import { checkCounts } from "./v8-peer.js";

const RUNS = 3;
/** Where a pattern counts characters, bytes give a slightly different count. */
const TOLERANCE = 0.001;

let command: string | undefined;

/** The median milliseconds. It is at its best: classes are ASCII, and it gets -U only if the count needs that. */
export function timeRipgrep(path: string, pattern: string, matches: number): number {
  command ??= ripgrepCommand();
  const count = (flags: readonly string[]): number =>
    Number(
      spawnSync(command as string, ["--count-matches", "--no-unicode", "--no-config", ...flags, "-e", pattern, path])
        .stdout,
    );
  const isRight = (found: number): boolean => Math.abs(found - matches) <= TOLERANCE * matches;
  let flags: string[] = [];
  let first = timeOnce(() => count(flags));
  if (!isRight(first[0])) {
    flags = ["--multiline"];
    first = timeOnce(() => count(flags));
    if (!isRight(first[0])) checkCounts(pattern, matches, first[0]);
  }
  return median([first[1], ...Array.from({ length: RUNS - 1 }, () => timeOnce(() => count(flags))[1])]);
}
