import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { OptionError } from "../../ds-lib/errors.js";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import {
  awkwardOptions,
  awkwardStart,
  awkwardTree,
  findRipgrep,
  selectionFlags,
  writeTree,
} from "../testing/awkward-tree.js";
import { scratch } from "../testing/scratch.js";
import { FileFilter } from "./file-filter.js";
import { decodeName, systemPath } from "./file-names.js";
import { fileTypes } from "./file-types.js";
import { Walker } from "./walker.js";

const ripgrep = findRipgrep();

const walk = (directory, options = {}) => [...new Walker(directory, options).walk("")];
const filesOf = (directory, options) =>
  walk(directory, options).flatMap(({ kind, path }) => (kind === "file" ? [path] : []));

/** What `rg --files` would print, and whether it would fail. */
function outcome(root, options) {
  try {
    const walker = new Walker("", { ...options, strictIgnore: true });
    const found = [...walker.files(root)];
    const files = found.filter(({ kind }) => kind === "file").map(({ path }) => path);
    return { files, fails: found.some(({ fails }) => fails) };
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    return { files: [], fails: true };
  }
}

describe("Walker", () => {
  it.skipIf(ripgrep === undefined)("lists what ripgrep lists, in its order", { timeout: 0 }, () => {
    const home = process.cwd();
    onTestFinished(() => {
      process.chdir(home);
      vi.unstubAllEnvs();
    });
    const first = Number(process.env.SEED ?? 0);
    for (let seed = first; seed < first + Number(process.env.SEEDS ?? 16); seed++) {
      const random = seededRandom(seed);
      const top = scratch();
      const tree = awkwardTree(random, top);
      writeTree(top, tree);
      vi.stubEnv("HOME", top);
      vi.stubEnv("XDG_CONFIG_HOME", "");
      const rules = Object.entries(tree.files).filter(([path]) =>
        /ignore|exclude|given|\.git|\.jj|commondir/.test(path),
      );
      for (let round = 0; round < 6; round++) {
        const options = awkwardOptions(random, top);
        const { cwd, root } = awkwardStart(random, top, tree);
        process.chdir(cwd);
        const flags = [...selectionFlags(options), ...(root === "" ? [] : [root])];
        const { stdout, status } = spawnSync(ripgrep, ["--no-config", "--files", "-0", "--sort=path", ...flags]);
        const files = decodeName(stdout).split("\0").slice(0, -1);
        const story = `seed ${seed}: ${JSON.stringify([cwd, flags, rules.map((rule) => rule.join(": ")), tree.links])}`;
        expect.soft(outcome(root, options), story).toEqual({ files, fails: status === 2 });
        if (status === 2 || root === "x.c") continue;
        // Where nothing is hidden or ignored, the filter alone gives the same as a walk.
        const { globs, iglobs, globCaseInsensitive, types, maxDepth } = options;
        const filter = { globs, iglobs, globCaseInsensitive, types, maxDepth };
        const keeps = new FileFilter({ ...filter, strictIgnore: true }).below(root);
        const all = outcome(root, { hidden: true, ignore: false }).files;
        const kept = all.filter((path) => keeps(path.slice(root.length).replace(/^\//, "")));
        expect(kept, story).toEqual(outcome(root, { ...filter, hidden: true, ignore: false }).files);
      }
    }
  });

  it.each([
    [["{**/*.ts,**/*.js}"], ["a.ts", "e/b.js"]],
    [["*.{ts}"], ["a.ts"]],
    [["[\\d]"], ["d"]],
  ])("reads the globs %j as ripgrep does", (globs, files) => {
    expect(filesOf(scratch({ "a.ts": "", "e/b.js": "", d: "", 1: "" }), { globs })).toEqual(files);
  });

  it("reads POSIX classes and a stray } as Git does, and hides .x. too, unless it is to keep to ripgrep", () => {
    const files = { 1: "", "d]": "", "a}": "", "b!": "", ".x.": "" };
    const directory = scratch(files);
    expect(filesOf(directory, { globs: ["[[:digit:]-!]", "a}", "[[:lower:]][![:alnum:]}\\]"] })).toEqual([
      "1",
      "a}",
      "b!",
      "d]",
    ]);
    expect(filesOf(directory, { globs: ["[[:digit:]]"], strictIgnore: true })).toEqual(["d]"]);
    const ignoring = scratch({ ...files, ".ignore": "[[:digit:]]\na}\n?[[:punct:]]x" });
    expect(filesOf(ignoring)).toEqual(["b!", "d]"]);
    expect(filesOf(ignoring, { strictIgnore: true })).toEqual([".x.", "1", "a}", "b!"]);
  });

  it("names what is wrong with a glob, a type or a line of an ignore file", () => {
    expect(() => new Walker("", { globs: ["[z-a]"] })).toThrow("the range z-a runs backwards");
    expect(() => new Walker("", { types: [{ kind: "add", value: "x:include:nothing" }] })).toThrow("is malformed");
    const found = [...new Walker(scratch({ ".ignore": "a\n{b\nc", a: "", b: "", c: "" }), {}).files("")];
    expect(found).toMatchObject([
      { message: expect.stringMatching(/line 2: .* never closed/), fails: false },
      { path: "b" },
    ]);
  });

  it("takes linear time over many stars, and over more states than it keeps", () => {
    const name = "a".repeat(200);
    expect(filesOf(scratch({ ".ignore": `${"*a".repeat(40)}*b`, [name]: "" }))).toEqual([name]);
    const random = seededRandom(1);
    const keeps = new FileFilter({ globs: [`*a${"?".repeat(14)}`] }).below("");
    for (let count = 0; count < 300; count++) {
      const text = Array.from({ length: 60 }, () => "ab"[random(2)]).join("");
      expect(keeps(text)).toBe(text.at(-15) === "a");
    }
  });

  it("knows a Jujutsu repository, and a carriage return in a class", () => {
    const files = { ".jj/repo": "", ".gitignore": "a\nIcon[\r]\n", a: "", b: "", "Icon\r": "" };
    expect(filesOf(scratch(files))).toEqual(["b"]);
  });

  it.skipIf(ripgrep === undefined)("has ripgrep's types", () => {
    const { stdout } = spawnSync(ripgrep, ["--no-config", "--type-list", "--type-add=c:b", "--type-add=aa:include:c"]);
    const types = fileTypes(["c:b", "aa:include:c"].map((value) => ({ kind: "add", value })));
    expect([...types].map(([name, globs]) => `${name}: ${globs.join(", ")}\n`).join("")).toBe(String(stdout));
  });

  it("honours .gitignore only in a repository, from above too", () => {
    const files = { ".gitignore": "*.o\n/sub/top", "sub/a.o": "", "sub/top": "", "sub/z": "" };
    expect(filesOf(join(scratch(files), "sub"))).toEqual(["a.o", "top", "z"]);
    expect(filesOf(join(scratch({ ...files, ".git/HEAD": "" }), "sub"))).toEqual(["z"]);
  });

  it("honours the user's global ignore file", () => {
    const home = scratch({ ".gitconfig": "[core]\n\texcludesFile = ~/rules\n", rules: "*.o", other: "z" });
    vi.stubEnv("HOME", home);
    onTestFinished(() => vi.unstubAllEnvs());
    const directory = scratch({ ".git/HEAD": "", "a.o": "", z: "" });
    expect(filesOf(directory)).toEqual(["z"]);
    vi.stubEnv("GIT_CONFIG_GLOBAL", join(scratch({ config: '[core]\nexcludesfile = "~/other"' }), "config"));
    expect(filesOf(directory)).toEqual(["a.o"]);
  });

  it("passes over a .git file that points nowhere", () => {
    expect(filesOf(scratch({ ".git": "gitdir: a\0b", z: "" }))).toEqual(["z"]);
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
