import { spawnSync } from "node:child_process";
import { builtPath } from "../../ds-lib/built-files.js";

export interface CommandFigures {
  readonly milliseconds: number;
  readonly peakBytes: number;
}

/** Runs the command that follows it, and adds the peak memory in KiB as a last line. */
const WRAPPER = `process.on("exit", () => console.log(process.resourceUsage().maxRSS)); require(process.argv[1]);`;

/** Times the `construct` command as a whole process, from its start until the index is on the disk. */
export function timeConstruct(words: readonly string[]): CommandFigures {
  const command = ["-e", WRAPPER, builtPath("bin/construct.cjs"), ...words];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  const milliseconds = performance.now() - started;
  if (status !== 0) throw new Error(`construct ${words.join(" ")} failed: ${stderr}`);
  return { milliseconds, peakBytes: 1024 * Number(stdout.trimEnd().split("\n").at(-1)) };
}
