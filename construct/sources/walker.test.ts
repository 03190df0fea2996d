import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import { scratch } from "../testing/scratch.js";
import { systemPath } from "./file-names.js";
import { Walker } from "./walker.js";

const hasRipgrep = spawnSync("rg", ["--version"]).status === 0;

const walk = (directory, options = {}) => [...new Walker(directory, options).walk("")];
const filesOf = (directory, options) =>
  walk(directory, options).flatMap(({ kind, path }) => (kind === "file" ? [path] : []));

function ripgrepFiles(cwd, { hidden, ignore, globs = [] }) {
  const flags = [hidden ? ["--hidden"] : [], ignore === false ? ["--no-ignore"] : [], globs.map((glob) => `-g${glob}`)];
  const { stdout } = spawnSync("rg", ["--no-config", "--files", "-0", "--sort=path", ...flags.flat()], { cwd });
  return String(stdout).split("\0").slice(0, -1);
}

const DIRECTORIES = ["a", "b", "a.b", ".h", "src", "é"];
const NAMES = ["x.c", "y.o", "a-b", ".env", "B", "x (1).c", "#x", "!y", "a+b", "[z]", "😀", "ﬁ", "x.c "];
const RULES = [
  ...["*.o", "!y.o", "*.c", "!x.c", "a", "a/", "/a", "!a/", "b/*", "b/**", "**/b", "a/**/x.c", "/src/*.c", "src/b"],
  ...["*", "!*/", "!.env", "!.h", ".*", "?.c", "[xy].*", "[!x].o", "*.{c,o}", "x (1).c", "\\#x", "#x", "\\!y", "a+b"],
  ...[
    "\\[z\\]",
    "x.c  ",
    "x.c\\ ",
    "é/",
    "**",
    "**/",
    "a**",
    "**.o",
    "/**/y.o",
    "*/x.c",
    "a/*/",
    "[a-b]",
    "b",
    "",
    "[z",
  ],
];

function randomTree(random) {
  const pick = (list) => list[random(list.length)];
  const place = () => Array.from({ length: random(4) }, () => `${pick(DIRECTORIES.slice(0, 2 + random(5)))}/`).join("");
  const files = {};
  for (let count = 0; count < 40; count++) files[place() + pick(NAMES)] = "";
  for (let count = random(3); count > 0; count--) files[`${random(2) ? "" : place()}.git/HEAD`] = "";
  for (let count = 1 + random(5); count > 0; count--) {
    const name = pick([".gitignore", ".gitignore", ".ignore", ".ignore", ".rgignore", ".git/info/exclude"]);
    files[(random(2) ? "" : place()) + name] = Array.from({ length: 1 + random(4) }, () => pick(RULES)).join("\n");
  }
  const globs = Array.from({ length: 1 + random(2) }, () => pick(["*.c", "!*.o", "!a", "a/**", ".env", "!b/"]));
  return { files, options: { hidden: random(3) === 0, ignore: random(8) > 0, globs: random(5) ? [] : globs } };
}

describe("Walker", () => {
  it.skipIf(!hasRipgrep)("lists what ripgrep lists, in its order", () => {
    for (let seed = 0; seed < Number(process.env.SEEDS ?? 60); seed++) {
      const { files, options } = randomTree(seededRandom(seed));
      const directory = scratch(files);
      const rules = JSON.stringify([options, Object.entries(files).filter(([, text]) => text !== "")]);
      expect.soft(filesOf(directory, options), `seed ${seed}: ${rules}`).toEqual(ripgrepFiles(directory, options));
    }
  });

  it("honours .gitignore only in a repository, from above too", () => {
    const files = { ".gitignore": "*.o\n/sub/top", "sub/a.o": "", "sub/top": "", "sub/z": "" };
    expect(filesOf(join(scratch(files), "sub"))).toEqual(["a.o", "top", "z"]);
    expect(filesOf(join(scratch({ ...files, ".git/HEAD": "" }), "sub"))).toEqual(["z"]);
  });

  it("honours the user's global ignore file", () => {
    const home = scratch({ ".gitconfig": "[core]\n\texcludesFile = ~/rules\n", rules: "*.o" });
    vi.stubEnv("HOME", home);
    onTestFinished(() => vi.unstubAllEnvs());
    expect(filesOf(scratch({ ".git/HEAD": "", "a.o": "", z: "" }))).toEqual(["z"]);
  });

  it("reads an ignore file that Windows saved", () => {
    const rules = Buffer.from("\ufeff*.o\r\nb\r\n", "utf16le");
    expect(filesOf(scratch({ ".ignore": rules, "a.o": "", b: "", c: "" }))).toEqual(["c"]);
  });

  it.skipIf(process.platform !== "linux")("warns of loops and pipes, and keeps a name that is not UTF-8", () => {
    const directory = scratch({ "d/file": "" });
    symlinkSync("..", join(directory, "d/up"));
    symlinkSync("d/file", join(directory, "link"));
    spawnSync("mkfifo", [join(directory, "pipe")]);
    const odd = Buffer.from(`${directory}/caf\xe9`, "latin1");
    writeFileSync(odd, "");
    const skipped = walk(directory).filter(({ kind }) => kind === "skipped");
    expect(skipped.map(({ path, reason, warning }) => [path, reason, warning?.slice(directory.length)])).toEqual([
      ["d/up", "symlink", "/d/up is a symbolic link loop"],
      ["link", "symlink", undefined],
      ["pipe", "special", "/pipe is a pipe, socket or device"],
    ]);
    expect(systemPath(join(directory, filesOf(directory)[0]))).toEqual(odd);
  });
});
