import type Picomatch from "picomatch";
import { OptionError } from "../../ds-lib/errors.js";
import { loadPackage } from "./load-package.js";

interface Glob {
  readonly pattern: RegExp;
  readonly negated: boolean;
  /** Whether it is matched against the whole path, and not just the last name. */
  readonly anchored: boolean;
  readonly directoriesOnly: boolean;
}

/** Picomatch without its extensions, which leaves the syntax that ripgrep knows. */
const PLAIN_GLOBS = {
  dot: true,
  noextglob: true,
  nonegate: true,
  strictSlashes: true,
  literalBrackets: false,
  posix: true,
  fastpaths: false,
  flags: "s",
} as const;

/** Lines in the syntax of gitignore(5), with `{a,b}`. The `ignore` files and `-g` share it, as they do in ripgrep. */
export class GlobList {
  private readonly globs: Glob[];

  constructor(lines: readonly string[]) {
    this.globs = lines.flatMap(parseGlob).reverse();
  }

  /** Whether any line lacks a leading `!`. */
  get hasPlainGlob(): boolean {
    return this.globs.some(({ negated }) => !negated);
  }

  /** By the last line that matches `path` itself: true, or false if it starts with `!`. Undefined if none does. */
  match(path: string, isDirectory: boolean): boolean | undefined {
    const name = path.slice(path.lastIndexOf("/") + 1);
    for (const { pattern, negated, anchored, directoriesOnly } of this.globs) {
      if ((isDirectory || !directoriesOnly) && pattern.test(anchored ? path : name)) return !negated;
    }
    return undefined;
  }
}

/** Throws unless each of the user's own globs is well formed. In an ignore file, such a line is passed over. */
export function checkGlobs(globs: readonly string[]): void {
  const malformed = globs.find(isMalformed);
  if (malformed === undefined) return;
  const remedy = "close each [ and {, or put a backslash before it";
  throw new OptionError("INVALID_OPTION", `the glob ${malformed} is malformed; ${remedy}`);
}

function isMalformed(glob: string): boolean {
  return /[[{\\]/.test(glob.replace(/\\.|\[[!^]?\]?[^\]]*\]/gs, "").replace(/\{[^{}]*\}/g, ""));
}

function parseGlob(line: string): Glob[] {
  if (line.startsWith("#")) return [];
  let glob = line.endsWith("\\ ") ? line : line.trimEnd();
  const negated = glob.startsWith("!");
  const directoriesOnly = glob.endsWith("/");
  glob = glob.slice(negated ? 1 : 0, directoriesOnly ? -1 : undefined);
  const anchored = glob.includes("/");
  if (glob.startsWith("/")) glob = glob.slice(1);
  if (glob === "" || isMalformed(glob)) return [];
  const pattern = loadPackage<typeof Picomatch>("picomatch").makeRe(quoteLiterals(glob), PLAIN_GLOBS);
  return [{ pattern, negated, anchored, directoriesOnly }];
}

/** Picomatch passes some punctuation and escapes through to its regular expression. In a glob they are literal. */
function quoteLiterals(glob: string): string {
  return glob.replace(/\[[!^]?\]?[^\]]*\]|\\(.)|[()|+"^$.]/gs, (token, escaped: string | undefined) => {
    if (token.startsWith("[")) return token;
    return `\\u${(escaped ?? token).charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}
