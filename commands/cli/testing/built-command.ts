import { spawnSync } from "node:child_process";
import { builtPath } from "../../../ds-lib/built-files.js";

/** Runs a built command in `cwd` to its end. `input` is text for a pipe, or an open file. */
export function runBuilt(cwd: string, [name, ...args]: readonly string[], input: string | Buffer | number = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, [builtPath(`bin/${name}.cjs`), ...args], {
    cwd,
    encoding: "utf8",
    timeout: 60_000,
    ...(typeof input === "number" ? { stdio: [input, "pipe", "pipe"] } : { input }),
  });
  return { status, stdout, stderr };
}
