import { execFileSync } from "node:child_process";
import { builtPath } from "../../ds-lib/built-files.js";
import type { TASKS } from "./task-process.js";

type Tasks = typeof TASKS;

/**
 * Runs a measurement in a process of its own. Peak memory is then that of one build, and the compiler has seen only one
 * back end, as in a user's program.
 */
export function inFreshProcess<Name extends keyof Tasks>(
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Awaited<ReturnType<Tasks[Name]>> {
  const command = [builtPath("bench/backends/task-process.js"), name, JSON.stringify(args)];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8", stdio: ["ignore", "pipe", 2] }));
}
