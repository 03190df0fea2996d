import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { answer } from "../invocation.js";
import { Messages } from "../printing/messages.js";
import { PERSONALITIES } from "../settings/personality.js";

interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Where the two differ, rxgrep keeps to ripgrep 13, which is Debian 12's. */
export const hasRipgrep13 = /^ripgrep 13\./.test(String(spawnSync("rg", ["--version"]).stdout));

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
  const warn = (bytes: Uint8Array): void => {
    stderr += Buffer.from(bytes).toString();
  };
  const write = (bytes: Uint8Array): void => void chunks.push(Buffer.from(bytes));
  const invocation = { name: "rxgrep", args, env: {}, terminal, stdinHasText: false, write, warn } as const;
  const before = process.cwd();
  process.chdir(cwd);
  try {
    const status = await answer(invocation, new Messages(PERSONALITIES.rxgrep, warn));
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
