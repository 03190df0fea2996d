/** `rxgrep --frozen -n` beside ripgrep, as whole processes. */
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { builtPath } from "../../ds-lib/built-files.js";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { checkCounts } from "../compare/v8-peer.js";
import { workFolder } from "../measure/corpora.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { formatRatio, geometricMean, median } from "../measure/timing.js";

/** `rounds` times, each searches `source` in turn, so that a slow spell of the machine falls on both alike. */
export function compareSearches(source: string, index: string, patterns: readonly string[], rounds: number): string {
  const commands = [ripgrep(), [process.execPath, builtPath("bin/rxgrep.cjs"), "--index", index, "--frozen", "-n"]];
  const measured = patterns.map((pattern) => {
    const runs = Array.from({ length: rounds }, () => commands.map((command) => search(command, pattern, source)));
    const [[{ lines }, ours]] = runs;
    checkCounts(pattern, ours.lines, lines);
    return { pattern, lines, times: commands.map((_, at) => median(runs.map((run) => run[at].milliseconds))) };
  });
  const cells = ([peer, ours]: number[]) => [formatDuration(peer), formatDuration(ours), formatRatio(peer / ours)];
  return formatTable([
    ["Pattern", "Lines", "ripgrep", "rxgrep", "Ratio"],
    ...measured.map(({ pattern, lines, times }) => [pattern, lines.toLocaleString("en-US"), ...cells(times)]),
    ["Geometric mean", "", ...cells(commands.map((_, at) => geometricMean(measured.map(({ times }) => times[at]))))],
  ]);
}

/** The milliseconds that ripgrep needs to read `source`, which is in the system's cache afterwards. */
export function timeAbsentWord(source: string): number {
  return median(Array.from({ length: 5 }, () => search(ripgrep(), "an_absent_word", source).milliseconds));
}

/** Classes mean what they do in `rxgrep`, which also makes ripgrep quicker. */
function ripgrep(): string[] {
  return [ripgrepCommand(), "--no-config", "--no-unicode", "-n"];
}

function search([program, ...flags]: readonly string[], pattern: string, source: string) {
  // Node reads that file at every start, which has nothing to do with searching.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const [cwd, operand] = statSync(source).isDirectory() ? [source, "."] : [dirname(source), basename(source)];
  const path = join(workFolder(), "lines.txt");
  const output = openSync(path, "w");
  const started = performance.now();
  const { status, error, stderr } = spawnSync(program, [...flags, "--", pattern, operand], {
    cwd,
    env,
    stdio: ["ignore", output, "pipe"],
  });
  const milliseconds = performance.now() - started;
  closeSync(output);
  if (status === null || status > 1) throw new Error(`${program} failed: ${error ?? stderr}`);
  const lines = readFileSync(path, "latin1").split("\n").length - 1;
  rmSync(path);
  return { milliseconds, lines };
}
