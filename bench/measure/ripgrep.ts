import { spawnSync } from "node:child_process";
import { usageError } from "../../ds-lib/errors.js";

const MAJOR_VERSION = 15;

/** The command for ripgrep 15: the environment variable `RIPGREP`, or else `rg`. Older ones would flatter us. */
export function ripgrepCommand(): string {
  const command = process.env.RIPGREP ?? "rg";
  const version = spawnSync(command, ["--version"], { encoding: "utf8" }).stdout?.match(/^ripgrep (\d+)/)?.[1];
  if (Number(version) >= MAJOR_VERSION) return command;
  const found = version === undefined ? "cannot be run" : `is version ${version}`;
  throw usageError(`${command} ${found}; set RIPGREP to the path of ripgrep ${MAJOR_VERSION}`);
}
