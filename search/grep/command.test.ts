/** What rxgrep says about its index, and how it behaves as a process. */
import { spawnSync } from "node:child_process";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runBuilt } from "../../cli/testing/built-command.js";
import { construct } from "../../construct/construct.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { folderOf, rxgrep } from "./testing/run-grep.js";

async function indexed(): Promise<string> {
  const folder = folderOf({ "a.txt": "tea one\n", "b.txt": "tea two\n", "sub/c.txt": "tea three\n" });
  await construct(folder);
  return folder;
}

describe("the index and its source", () => {
  test("a fresh index answers without a word", async () => {
    const folder = await indexed();
    expect(await rxgrep(join(folder, "sub"), ["tea", "."])).toEqual({
      status: 0,
      stdout: "./c.txt:tea three\n",
      stderr: "",
    });
  });

  test("changes show at once, with one hint, unless --frozen", async () => {
    const folder = await indexed();
    folderOf({ "a.txt": "tea uno\n", "sub/d.txt": "tea four\n" }, folder);
    rmSync(join(folder, "b.txt"));
    const { stdout, stderr } = await rxgrep(folder, ["-I", "tea", "."]);
    expect(stdout).toBe("tea uno\ntea three\ntea four\n");
    expect(stderr).toMatch(/^rxgrep: .*1 changed, 1 added, 1 deleted.*run: construct \.\n$/);
    expect(await rxgrep(folder, ["-I", "--frozen", "tea"])).toMatchObject({
      stdout: "tea one\ntea two\ntea three\n",
      stderr: "",
    });
  });

  test("an index outlives its source", async () => {
    const folder = folderOf({ "a.txt": "tea\n" });
    await construct(join(folder, "a.txt"));
    rmSync(join(folder, "a.txt"));
    for (const operand of ["a.txt", "a.txt.sa"]) {
      const outcome = await rxgrep(folder, ["tea", operand]);
      expect(outcome).toMatchObject({ status: 0, stdout: "tea\n", stderr: expect.stringContaining("is gone") });
    }
  });

  test("a tree may be moved with its index", async () => {
    const folder = await indexed();
    renameSync(folder, `${folder}-moved`);
    expect(await rxgrep(`${folder}-moved`, ["two", "."])).toMatchObject({ stdout: "./b.txt:tea two\n", stderr: "" });
  });

  test("without an index it says how to build one", async () => {
    const { stdout, stderr } = await rxgrep(folderOf({ "my notes": "tea\n" }), ["tea", "my notes"]);
    expect(stdout).toBe("tea\n");
    expect(stderr).toContain("construct 'my notes'");
  });
});

describe("as a process", () => {
  test("it searches a pipe", () => {
    expect(runBuilt(folderOf({}), ["rxgrep", "-n", "b"], "a\nb\n")).toEqual({ status: 0, stdout: "2:b\n", stderr: "" });
  });

  test("it ends quietly when its reader does", () => {
    const script = 'yes | "$0" "$1" y | head -1';
    const result = spawnSync("sh", ["-c", script, process.execPath, builtPath("bin/rxgrep.cjs")], { encoding: "utf8" });
    expect(result).toMatchObject({ stdout: "y\n", stderr: "" });
  });

  test.each([[[]], [["--nope", "a"]], [["-A", "x", "a"]], [["a", "missing"]], [["--index", "missing", "a"]]])(
    "a mistake is one line and status 2: %j",
    (args) => {
      const outcome = runBuilt(folderOf({}), ["rxgrep", ...args]);
      expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(/^rxgrep: .+\n$/) });
    },
  );
});
