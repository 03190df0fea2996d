import { OptionError } from "../../../ds-lib/errors.js";
import type { NumberedGlob } from "./glob-automaton.js";
import { GlobSet } from "./glob-set.js";
import { parseGlob } from "./glob-syntax.js";

interface Rule extends NumberedGlob {
  readonly negated: boolean;
  readonly directoriesOnly: boolean;
}

export interface GlobListOptions {
  /** The number of the first line, from 0, that ignores case. All after it do too. Default: none does. */
  readonly ignoreCaseFrom?: number;
  /** For an ignore file: takes each malformed line, which is then passed over. Without it, such a line throws. */
  readonly onFault?: (line: number, message: string) => void;
}

const WHITE_SPACE = /[^\S\ufeff]|\x85/;

/** Lines in the syntax of gitignore(5), with `{a,b}`. The ignore files and `-g` share it, as they do in ripgrep. */
export class GlobList {
  /** Whether any line lacks a leading `!`. */
  readonly hasPlainGlob: boolean;
  readonly empty: boolean;
  private readonly rules: Rule[] = [];
  private readonly forFiles: GlobSet;
  private readonly forDirectories: GlobSet;

  constructor(lines: readonly string[], { ignoreCaseFrom = lines.length, onFault }: GlobListOptions = {}) {
    const { rules } = this;
    lines.forEach((line, at) => {
      try {
        const rule = parseRule(line, onFault !== undefined);
        if (rule !== undefined) rules.push({ ...rule, number: rules.length, ignoreCase: at >= ignoreCaseFrom });
      } catch (error) {
        if (onFault === undefined || !(error instanceof OptionError)) throw error;
        onFault(at + 1, error.message);
      }
    });
    this.hasPlainGlob = rules.some(({ negated }) => !negated);
    this.empty = rules.length === 0;
    this.forDirectories = new GlobSet(rules);
    const ofFiles = rules.filter(({ directoriesOnly }) => !directoriesOnly);
    this.forFiles = ofFiles.length === rules.length ? this.forDirectories : new GlobSet(ofFiles);
  }

  /** Whether any line looks at more of a path than its last name. */
  get needsPaths(): boolean {
    return this.forDirectories.needsPaths;
  }

  /** By the last line that matches `path` itself: true, or false if it starts with `!`. Undefined if none does. */
  match(path: string, isDirectory: boolean, name = path.slice(path.lastIndexOf("/") + 1)): boolean | undefined {
    const last = (isDirectory ? this.forDirectories : this.forFiles).last(path, name);
    return last < 0 ? undefined : !this.rules[last].negated;
  }
}

function parseRule(line: string, lenient: boolean): Omit<Rule, "number" | "ignoreCase"> | undefined {
  let end = line.length;
  if (!line.endsWith("\\ ")) while (end > 0 && WHITE_SPACE.test(line[end - 1])) end--;
  if (end === 0 || line.startsWith("#")) return undefined;
  const negated = line.startsWith("!");
  let glob = line.slice(negated ? 1 : 0, end);
  const anchored = glob.startsWith("/");
  if (anchored) glob = glob.slice(1);
  const directoriesOnly = glob.endsWith("/");
  if (directoriesOnly) glob = glob.slice(0, glob.endsWith("\\/") ? -2 : -1);
  if (!anchored && !glob.includes("/") && glob !== "**") glob = `**/${glob}`;
  // What is inside a directory, and not the directory itself.
  if (glob.endsWith("/**")) glob += "/*";
  return { tokens: parseGlob(glob, line, lenient), negated, directoriesOnly };
}
