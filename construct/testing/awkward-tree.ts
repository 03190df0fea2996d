/** Seeded trees and options that are hard on a walker, and ripgrep's answers for them. */
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { systemCode } from "../../ds-lib/errors.js";
import { systemPath } from "../sources/file-names.js";
import type { TypeChange } from "../sources/file-types.js";
import type { WalkOptions } from "../sources/walker.js";

type Random = (bound: number) => number;

export interface AwkwardTree {
  /** By path. A lone surrogate in a name is a byte that is not UTF-8, as in file-names.ts. */
  readonly files: Record<string, string | Uint8Array>;
  /** From path to target. None leads out of the tree. */
  readonly links: Record<string, string>;
  /** Those whose names can be passed as arguments; "" is the top. */
  readonly directories: readonly string[];
}

const DIRECTORIES = ["a", "b", "src", "a.b", ".h", "é", "A", "d\udce9"];
const NAMES = [
  ...["x.c", "y.o", "a-b", ".env", "B", "x (1).c", "#x", "!y", "a+b", "[z]", "😀", "ﬁ", "x.c ", "X.C", "m.py", "b"],
  ...["é", "t.tar.gz.o", "Makefile", ".x.", "y.", ".c", "Icon\r", "l\nf", "caf\udce9.c", "-", "\\", "{a}", "d", "1"],
];
const RULES = [
  ...[
    "*.o",
    "!y.o",
    "*.c",
    "!x.c",
    "a",
    "a/",
    "/a",
    "!a/",
    "b/*",
    "b/**",
    "**/b",
    "a/**/x.c",
    "/src/*.c",
    "src/b",
    "*",
  ],
  ...["!*/", "!.env", "!.h", ".*", "?.c", "[xy].*", "[!x].o", "*.{c,o}", "x (1).c", "\\#x", "#x", "\\!y", "a+b", "é/"],
  ...["\\[z\\]", "x.c  ", "x.c\\ ", "**", "**/", "a**", "**.o", "/**/y.o", "*/x.c", "a/*/", "[a-b]", "b", "", "[z"],
  ...[
    "{**/*.c,**/*.o}",
    "*.{c}",
    "[\\d]",
    "Icon[\r]",
    "??",
    "[é][é]",
    "a[!x]b",
    "*.gz.o",
    "*.",
    "X.c",
    "!*.PY",
    "caf?.c",
  ],
  ...[
    "{a,b/{x,y}}.*",
    "{a/**,b}",
    "{,a}b",
    "[[:digit:]]",
    "{a}}",
    "a/b",
    "/a/b/x.c",
    "!/a/a",
    "b\\/",
    "*.o\r",
    "../*/x.c",
    "a/**/",
    "[]z[]*",
  ],
];
const GLOB_PIECES = [..."**?/ab.,{}[]!-\\xc", "**", "**/", "/**", ".c", "src"];
const RULE_FILES = [".gitignore", ".gitignore", ".ignore", ".ignore", ".rgignore", ".git/info/exclude"];
const TYPE_CHANGES: readonly TypeChange[] = [
  ...["c", "c", "py", "sh", "make", "all"].map((value) => ({ kind: "select", value }) as const),
  ...["c", "cpp", "all"].map((value) => ({ kind: "negate", value }) as const),
  ...["c:*.o", "py:include:c,make", "sh:{B,y.,.x.}"].map((value) => ({ kind: "add", value }) as const),
  { kind: "clear", value: "c" },
];

/** A file of rules at the top of every tree, for `ignoreFiles`, and one to make Git's global file. */
export const GIVEN_RULES = ".given";
export const GLOBAL_RULES = ".config/git/ignore";

const picker =
  (random: Random) =>
  <Item>(list: readonly Item[]): Item =>
    list[random(list.length)];
const several = <Item>(count: number, make: () => Item): Item[] => Array.from({ length: count }, make);

/** A line for an ignore file or `-g`. One in six is made of pieces, and may be malformed. */
export function awkwardGlob(random: Random): string {
  const pick = picker(random);
  return random(6) > 0 ? pick(RULES) : several(1 + random(6), () => pick(GLOB_PIECES)).join("");
}

/** `content` makes each ordinary file. `top` is where the tree will be, since a worktree points there. */
export function awkwardTree(
  random: Random,
  top: string,
  content = (): string | Uint8Array => "k\n".repeat(random(4)),
): AwkwardTree {
  const pick = picker(random);
  const places = [""];
  for (let count = 3 + random(8); count > 0; count--)
    places.push(`${pick(places)}${pick(DIRECTORIES.slice(0, 2 + random(7)))}/`);
  const place = (): string => (random(3) === 0 ? "" : pick(places));
  const rules = (): string => several(1 + random(4), () => awkwardGlob(random)).join("\n");
  const files: AwkwardTree["files"] = { [GIVEN_RULES]: rules(), [GLOBAL_RULES]: random(3) === 0 ? rules() : "" };
  for (const directory of places) files[`${directory}x.c`] = content();
  for (const path of several(40, () => pick(places) + pick(NAMES)))
    if (!places.includes(`${path}/`)) files[path] = content();
  for (let count = random(3); count > 0; count--) files[place() + pick([".git/HEAD", ".git/HEAD", ".jj/repo"])] = "";
  for (let count = 1 + random(5); count > 0; count--) {
    const text = rules();
    const stray =
      random(20) === 0 ? Buffer.concat([Buffer.from(`${text}\n#`), Buffer.from("\xff\n*.c", "latin1")]) : undefined;
    files[place() + pick(RULE_FILES)] = stray ?? (random(10) === 0 ? `\ufeff${text}` : text);
  }
  const worktree = `${pick(places)}.git`;
  if (random(4) === 0 && !Object.keys(files).some((path) => path.startsWith(`${worktree}/`))) {
    files[worktree] = `gitdir: ${top}/.main/worktrees/w\n`;
    files[`.main/worktrees/w/${pick(["commondir", "commondir", "info/exclude"])}`] = "../..\n";
    files[".main/info/exclude"] = rules();
  }
  const links: AwkwardTree["links"] = {};
  for (const directory of several(random(3), () => pick(places))) {
    const above = directory === "" ? [] : ["..", "../b"];
    const target = pick(["x.c", ".", "a", "nowhere", "link", `${top}/${pick(places)}`, ...above]);
    links[directory + pick(["link", "l.c", ".l"])] = target;
  }
  const directories = [...new Set(places)].filter((path) => systemPath(path) === path).map((path) => path.slice(0, -1));
  return { files, links, directories };
}

/** Names that the file system refuses are left out. */
export function writeTree(top: string, { files, links }: AwkwardTree): void {
  const create = (path: string, make: (path: string | Buffer) => void): void => {
    try {
      mkdirSync(systemPath(dirname(`${top}/${path}`)), { recursive: true });
      make(systemPath(`${top}/${path}`));
    } catch (error) {
      if (systemCode(error) !== "EILSEQ") throw error;
    }
  };
  for (const [path, content] of Object.entries(files)) create(path, (place) => writeFileSync(place, content));
  for (const [path, target] of Object.entries(links)) create(path, (place) => symlinkSync(systemPath(target), place));
}

/** Any mix of the options that select files. Now and then a glob or type is malformed. */
export function awkwardOptions(random: Random, top: string): WalkOptions {
  const pick = picker(random);
  const sometimes = <Value>(odds: number, make: () => Value): Value | undefined =>
    random(odds) === 0 ? make() : undefined;
  const globs = (): string[] => several(1 + random(2), () => pick(["", "!"]) + awkwardGlob(random));
  const toggle = (): boolean | undefined => sometimes(8, () => random(4) === 0);
  return {
    hidden: random(4) === 0,
    ignore: random(10) > 0,
    ignoreDot: toggle(),
    ignoreVcs: toggle(),
    ignoreExclude: toggle(),
    ignoreGlobal: toggle(),
    ignoreParent: toggle(),
    requireGit: random(5) > 0,
    ignoreFiles: sometimes(6, () => [`${top}/${GIVEN_RULES}`]),
    ignoreFileCaseInsensitive: random(8) === 0,
    globs: sometimes(4, globs),
    iglobs: sometimes(10, globs),
    globCaseInsensitive: random(8) === 0,
    types: sometimes(5, () => several(1 + random(3), () => pick(TYPE_CHANGES))),
    follow: random(5) === 0,
    maxDepth: sometimes(8, () => random(4)),
    maxFileSize: sometimes(8, () => random(6)),
    oneFileSystem: random(8) === 0,
  };
}

/**
 * A directory of the tree to work in, and a directory or file to search from there, spelled in one of several ways.
 * Not as `./.`, nor as an absolute path above the working directory: there ripgrep's own globs misread some paths.
 */
export function awkwardStart(random: Random, top: string, { directories }: AwkwardTree): { cwd: string; root: string } {
  const pick = picker(random);
  const here = random(2) === 0 ? "" : pick(directories);
  const cwd = here === "" ? top : `${top}/${here}`;
  const inside = directories.filter((path) => here === "" || path.startsWith(`${here}/`));
  const below = inside.length > 0 ? pick(inside).slice(here === "" ? 0 : here.length + 1) || "." : ".";
  const up = here === "" ? "" : "..";
  return {
    cwd,
    root: pick([
      "",
      "",
      "",
      ".",
      "./",
      below,
      below,
      below === "." ? "." : `./${below}`,
      `${below}/`,
      cwd,
      `${cwd}/${below}`,
      up,
      "x.c",
    ]),
  };
}

/** The arguments of ripgrep that mean `options`. */
export function selectionFlags(options: WalkOptions): string[] {
  const when = (wanted: unknown, flag: string): string[] => (wanted ? [flag] : []);
  const kinds = ["Dot", "Vcs", "Exclude", "Global", "Parent"] as const;
  const typeFlags = { select: "type", negate: "type-not", add: "type-add", clear: "type-clear" };
  return [
    ...when(options.hidden, "--hidden"),
    ...when(options.ignore === false, "--no-ignore"),
    ...kinds.flatMap((kind) => {
      const value = options[`ignore${kind}`];
      return when(value !== undefined, `--${value ? "" : "no-"}ignore-${kind.toLowerCase()}`);
    }),
    ...when(options.requireGit === false, "--no-require-git"),
    ...(options.ignoreFiles ?? []).map((path) => `--ignore-file=${path}`),
    ...when(options.ignoreFileCaseInsensitive, "--ignore-file-case-insensitive"),
    ...(options.iglobs ?? []).map((glob) => `--iglob=${glob}`),
    ...(options.globs ?? []).map((glob) => `--glob=${glob}`),
    ...when(options.globCaseInsensitive, "--glob-case-insensitive"),
    ...(options.types ?? []).map(({ kind, value }) => `--${typeFlags[kind]}=${value}`),
    ...when(options.follow, "--follow"),
    ...when(options.maxDepth !== undefined, `--max-depth=${options.maxDepth}`),
    ...when(options.maxFileSize !== undefined, `--max-filesize=${options.maxFileSize}`),
    ...when(options.oneFileSystem, "--one-file-system"),
  ];
}

/** The command of ripgrep 15: the one that RIPGREP names, or `rg` if it is that version. */
export function findRipgrep(): string | undefined {
  const command = process.env.RIPGREP || "rg";
  return /^ripgrep 15\./.test(String(spawnSync(command, ["--version"]).stdout)) ? command : undefined;
}
