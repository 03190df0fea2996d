import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { parseArguments } from "../../cli/arguments.js";
import { answer } from "../command.js";
import { Messages } from "../printing/messages.js";
import { Output } from "../printing/output.js";
import { GREP_FLAGS } from "../settings/flags.js";

interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export const hasRipgrep = spawnSync("rg", ["--version"]).status === 0;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pullstar-")));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Writes `files` into a folder, by default a new one. */
export function folderOf(
  files: Readonly<Record<string, string | Uint8Array>>,
  folder = mkdtempSync(join(scratch, "t")),
): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs rxgrep in this process, which is a hundred times quicker than starting one. Errors are thrown. */
export async function rxgrep(cwd: string, args: readonly string[], terminal = false): Promise<Outcome> {
  const chunks: Buffer[] = [];
  let stderr = "";
  const output = new Output((bytes) => chunks.push(Buffer.from(bytes)), terminal);
  const messages = new Messages((line) => {
    stderr += line;
  });
  const before = process.cwd();
  process.chdir(cwd);
  try {
    const status = await answer(parseArguments(args, GREP_FLAGS), output, messages);
    return { status, stdout: Buffer.concat(chunks).toString(), stderr };
  } finally {
    process.chdir(before);
  }
}

export function ripgrep(cwd: string, args: readonly string[]): Outcome {
  return spawnSync("rg", ["--no-config", "--sort", "path", ...args], {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
}
