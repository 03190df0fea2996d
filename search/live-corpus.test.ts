import { appendFileSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratch, writeFiles } from "../construct/testing/scratch.js";
import { LiveCorpus } from "./live-corpus.js";

test("a live corpus sees each write at once, and gives snapshots that stay as they were", async () => {
  vi.stubEnv("XDG_CACHE_HOME", scratch());
  onTestFinished(() => void vi.unstubAllEnvs());
  const folder = scratch({ "src/a.txt": "één cat, 😀 cat\ndog\n", "skip/b.txt": "cat\n" });
  const live = await LiveCorpus.open(folder, { globs: ["!/skip"] });
  onTestFinished(() => live.close());
  const places = async (limit?: number) =>
    (await live.search(/cat/, { limit })).items.map(({ path, line }) => `${path}:${line}`);
  const matches = [
    [4, 7],
    [12, 15],
  ];
  const items = [{ path: "src/a.txt", line: 1, text: "één cat, 😀 cat", matches }];
  expect(await live.search("cat")).toEqual({ items, truncated: false, warnings: [] });

  const before = await live.snapshot();
  appendFileSync(join(folder, "src/a.txt"), "cat\n");
  writeFiles(folder, { "new/c.txt": "cat\n" });
  expect(await Promise.all([places(), places(1)])).toEqual([
    ["new/c.txt:1", "src/a.txt:1", "src/a.txt:3"],
    ["new/c.txt:1"],
  ]);
  expect((await live.search("cat", { limit: 2 })).truncated).toBe(true);
  const after = await live.snapshot();
  expect([before.count("cat"), after.count("cat")]).toEqual([2, 4]);
  renameSync(join(folder, "new"), join(folder, "zoo"));
  expect(await places()).toEqual(["src/a.txt:1", "src/a.txt:3", "zoo/c.txt:1"]);
  expect(readdirSync(folder)).toEqual(["skip", "src", "zoo"]);

  await expect(live.search("(")).rejects.toMatchObject({ code: "PATTERN_SYNTAX" });
  await live.close();
  await expect(live.search("cat")).rejects.toMatchObject({ code: "CORPUS_CLOSED" });
  await expect(LiveCorpus.open(join(folder, "absent"))).rejects.toMatchObject({ code: "SOURCE_NOT_FOUND" });
});
