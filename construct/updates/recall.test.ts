import { join } from "node:path";
import { expect, test } from "vitest";
import { runBuilt } from "../../commands/cli/testing/built-command.js";
import { construct } from "../construct.js";
import { documentsOf, scratch, withIndex, writeFiles } from "../testing/scratch.js";

const names = (index: string): string[] => documentsOf(index).map(([name]) => name);

test("--update keeps the options that the index was built with", () => {
  const directory = scratch({ ".env": "key\n", f: "a\n", ".ignore": "f\n" });
  runBuilt(directory, ["construct", "-d", "sketch", "--hidden", "--no-ignore", "."]);
  writeFiles(directory, { f: "a\nb\n" });
  expect(runBuilt(directory, ["construct", "--update"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^\.pullstar\.sk: .* updated/),
    stderr: "",
  });
  expect(documentsOf(join(directory, ".pullstar.sk"))).toEqual([
    [".env", "key\n"],
    [".ignore", "f\n"],
    ["f", "a\nb\n"],
  ]);
});

test("the index may stand for its sources, and an option that is given wins", async () => {
  const directory = scratch({ "d/a.c": "\xe9", "d/b.h": "2", e: "3", other: "4" });
  const output = join(directory, "all");
  const options = { output, backend: "kgram", k: 2, segmentSize: 3, globs: ["*.c"], encoding: "koi8-r" };
  await construct([join(directory, "d"), join(directory, "e")], options);
  const before = withIndex(output, ({ manifest }) => manifest);
  writeFiles(directory, { "d/new.c": "5" });
  expect(await construct(output, { update: true })).toMatchObject({ outcome: "updated", backend: "kgram" });
  expect(names(output)).toEqual(["d/a.c", "d/new.c", "e"]);
  expect(withIndex(output, ({ manifest }) => manifest)).toMatchObject({ tuning: { k: 2 }, source: before.source });

  expect(await construct(output, { update: true, force: true })).toMatchObject({ outcome: "built", backend: "kgram" });
  await construct(output, { update: true, globs: ["*.h"], backend: "sa" });
  expect(names(output)).toEqual(["d/b.h", "e"]);
});

test.each([
  [["a"], /no index for a; build one with: construct a/],
  [["-o", "missing", "a"], /no index at missing/],
  [["piped"], /piped was built from a pipe/],
])("--update refuses %j", (words, message) => {
  const directory = scratch({ a: "text" });
  if (words[0] === "piped") runBuilt(directory, ["construct", "-o", "piped", "-"], "text");
  expect(runBuilt(directory, ["construct", "--update", ...words])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
