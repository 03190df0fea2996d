/** What the kernel prints, against V8's RegExp on the lines of each file. */
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { construct } from "../../../../construct/construct.js";
import { prose, seededRandom } from "../../../../ds-lib/testing/texts.js";
import { folderOf, rxgrep } from "../../testing/run-grep.js";
import { BulkLines } from "./bulk-lines.js";
import { MAX_POSITIONS, OUTPUT_BYTES, WINDOW_BYTES } from "./layout.js";

const random = seededRandom(9);
const words = Buffer.from(prose(400_000)).toString("latin1");
const some = (length) => {
  const from = random(words.length - length);
  return words.slice(from, from + length);
};
const line = (length) => some(length).replaceAll("\n", " ");

const FILES = {
  "big.txt": words,
  "cr.txt": `${some(3000)}needle\n`.replaceAll("\n", "\r"),
  "crlf.txt": `needle\n${some(3000)}\nneedle\n`.replaceAll("\n", "\r\n"),
  "dense.txt": "needle needle\n".repeat(3 * MAX_POSITIONS),
  "empty.txt": "",
  "long.txt": [WINDOW_BYTES - 9, 2 * WINDOW_BYTES, OUTPUT_BYTES + 9]
    .map((n) => `${line(n)} needle ${line(n)}\n`)
    .join(""),
  "unended.txt": "one\nlast needle",
  "é/ü.txt": "ein needle für\n\nneedle\n",
  // Enough names for the tables to span several pages.
  ...Object.fromEntries(
    Array.from({ length: 700 }, (_, at) => [
      `many/${at % 7}/a-rather-long-name-${at}.${at % 3 ? "c" : "h"}`,
      `${some(random(300))}${at % 5 ? "" : "needle"}\n`,
    ]),
  ),
};
const inPathOrder = (a, b) => Buffer.compare(...[a, b].map((name) => Buffer.from(name.replaceAll("/", "\0"))));
const NAMES = Object.keys(FILES).sort(inPathOrder);

function expected(pattern, names, prefix) {
  const regexp = new RegExp(pattern);
  return names
    .flatMap((name) =>
      Array.from(FILES[name].matchAll(/(?!$)([^\r\n]*)(\r\n|\r|\n|$)/g), ([, text, end], at) =>
        regexp.test(text) ? prefix(name, at + 1) + text + (end === "\r\n" ? end : "\n") : "",
      ),
    )
    .join("");
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  ["sa", undefined],
  ["sa", 20_000],
  ["sketch", undefined],
  ["sketch", 70_000],
])("%s, segments of %s", (backend, segmentSize) => {
  let folder = "";
  beforeAll(async () => {
    folder = folderOf({ ...FILES, "data.bin": "needle\0\n" });
    await construct(folder, { backend, segmentSize, threads: 1 });
  });

  async function check(args, output, cwd = folder) {
    const kernel = vi.spyOn(BulkLines, "print");
    const { stdout } = await rxgrep(cwd, args);
    expect(stdout.split("\n"), args.join(" ")).toEqual(output.split("\n"));
    expect(kernel, args.join(" ")).toHaveBeenCalled();
    kernel.mockRestore();
  }

  test.each(["needle", "^needle$", "e t", "ee\\w*$"])("%s", async (pattern) => {
    const numbered = expected(pattern, NAMES, (name, number) => `${name}:${number}:`);
    await check(["-n", pattern], numbered);
    await check(["--frozen", "-n", pattern], numbered);
  });

  test("other fields", async () => {
    const layouts = [
      [["-I"], () => ""],
      [["-I", "-n"], (_, number) => `${number}:`],
      [["-0"], (name) => `${name}\0`],
      [["-n", "."], (name, number) => `./${name}:${number}:`],
    ];
    for (const [flags, prefix] of layouts) await check(["needle", ...flags], expected("needle", NAMES, prefix));
  });

  test("some of the files", async () => {
    const only = (keep, shown = (name) => name) =>
      expected("needle", NAMES.filter(keep), (name, number) => `${shown(name)}:${number}:`);
    const below = (name) => name.startsWith("many/3/");
    await check(
      ["-n", "-g", "*.h", "needle"],
      only((name) => name.endsWith(".h")),
    );
    await check(["-n", "needle", "many/3"], only(below));
    await check(
      ["-n", "needle"],
      only(below, (name) => name.slice(7)),
      join(folder, "many/3"),
    );
    await check(
      ["-nH", "needle", "dense.txt"],
      only((name) => name === "dense.txt"),
    );
  });
});
