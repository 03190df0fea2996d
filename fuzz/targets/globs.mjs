import { strictEqual } from "node:assert";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GlobAutomaton } from "../../dist/construct/sources/globs/glob-automaton.js";
import { GlobSet } from "../../dist/construct/sources/globs/glob-set.js";
import { parseGlob } from "../../dist/construct/sources/globs/glob-syntax.js";
import { Walker } from "../../dist/construct/sources/walker.js";

const SIGNS = [..."**??//ab..{},[]!^-\\# é😀\udce9", "**/", "**/", "/**", "*.a", "{a,b}", "[a-z]", "[!a]"];
const NAMES = ["a", "b", "ab", "a.a", ".a", "a.b.a", "é", "a".repeat(200)];
const BYTES = [...SIGNS.map((sign) => Buffer.from(sign).toString("latin1")), ..."\n\n\n\n\n\r\0\xff"];
const MARKS = ["", "", "", "\xef\xbb\xbf", "\xff\xfe", "\x1f\x8b\x08"];

/** The shortcuts of a set must agree with the automaton alone. */
export const globs = {
  make: (dice) => ({
    globs: dice.some(3, () => dice.pick(["", "**/"]) + dice.soup(SIGNS, 5)),
    paths: dice.some(12, () => dice.some(3, () => dice.pick(NAMES)).join("/")),
  }),
  run({ globs, paths }) {
    const numbered = globs.map((glob, number) => ({ number, tokens: parseGlob(`${glob}a`), ignoreCase: false }));
    const [set, automaton] = [new GlobSet(numbered), new GlobAutomaton(numbered)];
    for (const path of paths) strictEqual(set.last(path, path.split("/").at(-1)), automaton.last(path), path);
  },
};

export const ignoreFiles = {
  make: (dice) => ({
    bytes: dice.pick(MARKS) + dice.soup(BYTES, 40),
    name: dice.pick([".ignore", ".ignore", ".git"]),
    options: {
      strictIgnore: dice.oneIn(2),
      ignoreFileCaseInsensitive: dice.oneIn(3),
      globs: dice.oneIn(5) ? [dice.soup(SIGNS, 5)] : [],
      types: dice.oneIn(5)
        ? [
            { kind: "add", value: `x:${dice.soup([...SIGNS, ":", "include:"], 4)}` },
            { kind: "select", value: "x" },
          ]
        : [],
    },
  }),
  run({ bytes, name, options }, directory) {
    if (mkdirSync(join(directory, "b/b"), { recursive: true }) !== undefined) {
      for (const file of NAMES) writeFileSync(join(directory, "b/b", file), "");
    }
    for (const file of [".ignore", ".git"]) {
      const start = file === ".git" ? "gitdir: b" : "";
      writeFileSync(join(directory, file), file === name ? start + bytes : "", "latin1");
    }
    Array.from(new Walker(directory, options).files(""));
  },
};
