/** Edits, each followed at once by a search that ripgrep checks. WATCH_PAIRS sets how many, and WATCH_SEED which. */
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findRipgrep } from "../../construct/testing/awkward-tree.js";
import { RandomEdits } from "./testing/random-edits.js";
import { WatchedTree } from "./testing/watched-tree.js";

const PAIRS = Number(process.env.WATCH_PAIRS ?? 120);
const SEED = Number(process.env.WATCH_SEED ?? 1);
/** Pairs for one tree. In a long run the changes are folded into the index after every FOLD_PAIRS. */
const TREE_PAIRS = 250;
const FOLD_PAIRS = 65;
/** Few, so that most searches find their walk kept from the last time. */
const VIEWS = [
  ["-n", "needle"],
  ["-n", "needle"],
  ["-n", "--hidden", "--no-require-git", "--follow", "--max-filesize", "50", "-g", "!.git", "needle"],
  ["-c", "-g", "*.c", "-g", "*.log", "needle"],
  ["-n", "-t", "c", "-uu", "needle", "."],
  ["--files", "--follow"],
];
const ripgrep = findRipgrep();

async function expectFresh(tree: WatchedTree, args: readonly string[], cwd: string, story: string): Promise<void> {
  const ours = await tree.ask(args, cwd);
  const stdio = ["ignore", "pipe", "pipe"] as ["ignore", "pipe", "pipe"];
  const options = { cwd, env: tree.env, stdio, encoding: "utf8" } as const;
  const { status, stdout } = spawnSync(ripgrep as string, ["--sort", "path", ...args], options);
  expect(ours, `${story}: rg ${args.join(" ")} in ${cwd}`).toEqual({ status, stdout });
}

/** Fills the kernel's queue while the watcher cannot read it, so that the event of what `hidden` does is lost. */
function overflow(tree: WatchedTree, pid: number, hidden: () => void): void {
  const paths = ["burst-1", "burst-2"].map((name) => join(tree.root, name));
  process.kill(pid, "SIGSTOP");
  try {
    for (const path of paths) writeFileSync(path, "");
    const capacity = Number(readFileSync("/proc/sys/fs/inotify/max_queued_events", "latin1"));
    for (let count = 0; count < capacity + 100; count++) utimesSync(paths[count % 2], count, count);
    hidden();
  } finally {
    process.kill(pid, "SIGCONT");
  }
}

describe.runIf(ripgrep !== undefined && process.platform === "linux")("a search right after an edit", () => {
  const trees = Array.from({ length: Math.max(2, Math.ceil(PAIRS / TREE_PAIRS)) }, (_, number) => SEED + number);

  test.each(trees)("agrees with ripgrep, from seed %i", { timeout: 600_000 }, async (seed) => {
    const tree = new WatchedTree({ ".git/HEAD": "" });
    const edits = new RandomEdits(seed, tree.root, tree.home);
    edits.plant();
    const runsOut = seed % 2 === 0;
    const { pid, obstacle } = tree.watch(...(runsOut ? ["--max-watches", String(1 + (seed % 7) * 3)] : [])).status;
    expect(obstacle !== undefined).toBe(runsOut);
    for (let pair = 1; pair <= PAIRS / trees.length; pair++) {
      const [args, names] = [edits.pick(VIEWS), [] as string[]];
      const edit = () => names.push(...edits.pick([[1], [1], [1, 2, 3]]).map(() => edits.make()));
      if (pair % 50 === 20) overflow(tree, pid, edit);
      else edit();
      await expectFresh(tree, args, pair % 5 === 0 ? edits.folder() : tree.root, `pair ${pair}, ${names.join(", ")}`);
      if (pair % FOLD_PAIRS === 0) await tree.until(({ pendingFiles }) => pendingFiles === 0);
    }
  });

  test("sees a checkout of thousands of files, and a write whose event was lost", async () => {
    const files = Array.from({ length: 2000 }, (_, number) => [`d${number % 40}/f${number}`, `old ${number}\n`]);
    const tree = new WatchedTree({ ...Object.fromEntries(files), "quiet/file": "text\n" });
    const { pid } = tree.watch().status;
    overflow(tree, pid, () => appendFileSync(join(tree.root, "quiet/file"), "needle\n"));
    expect((await tree.ask(["needle"])).stdout).toBe("quiet/file:needle\n");
    mkdirSync(join(tree.home, "stage"));
    for (const [path] of files) {
      writeFileSync(join(tree.home, "stage/next"), `new ${path}\n`);
      renameSync(join(tree.home, "stage/next"), join(tree.root, path));
    }
    await expectFresh(tree, ["-n", "old|new"], tree.root, "checkout");
    await tree.until(({ pendingFiles, watchedDirectories }) => pendingFiles === 0 && watchedDirectories === 42);
    await expectFresh(tree, ["-n", "old|new"], tree.root, "folded");
  });
});
