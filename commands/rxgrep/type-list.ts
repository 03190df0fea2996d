import { fileTypes } from "../../construct/sources/file-types.js";
import type { Job } from "./job.js";

export function run({ output }: Job): boolean {
  for (const [name, globs] of fileTypes()) output.string(`${name}: ${globs.join(", ")}\n`);
  return true;
}
