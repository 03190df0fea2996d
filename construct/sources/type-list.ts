import type { Job } from "../../commands/rxgrep/job.js";
import { fileTypes } from "./file-types.js";

export function run({ output }: Job): boolean {
  for (const [name, globs] of fileTypes()) output.string(`${name}: ${globs.join(", ")}\n`);
  return true;
}
