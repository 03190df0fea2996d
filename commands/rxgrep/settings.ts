/** What the flags amount to, once ripgrep's defaults and precedences have been applied. */

import { usageError } from "../../ds-lib/errors.js";
import { integerFlag } from "../cli/arguments.js";
import type { GrepArguments } from "./flags.js";

/** Which lines are reported. */
export interface Selection {
  readonly invert: boolean;
  /** Selected lines per file. */
  readonly maxCount: number;
  readonly before: number;
  readonly after: number;
}

type Format = "lines" | "json" | "count" | "count-matches" | "files-with" | "files-without" | "quiet";

/** How they are printed. */
export interface Layout {
  readonly format: Format;
  readonly paths: boolean;
  readonly heading: boolean;
  readonly lineNumbers: boolean;
  readonly columns: boolean;
  readonly offsets: boolean;
  readonly onlyMatching: boolean;
  /** Whether a line is printed once for each of its matches. */
  readonly perMatch: boolean;
  readonly nullAfterPath: boolean;
  readonly color: boolean;
  readonly context: boolean;
  readonly binaryAsText: boolean;
  readonly stats: boolean;
}

/** What the defaults depend on. */
interface Surroundings {
  readonly terminal: boolean;
  readonly severalFiles: boolean;
  readonly onlyStdin: boolean;
}

type FlagName = keyof GrepArguments["flags"];

/** Of flags that undo each other, the one that was given last. */
export function lastOf<Name extends FlagName>({ order }: GrepArguments, ...names: Name[]): Name | undefined {
  return order.findLast((name) => names.includes(name as Name)) as Name | undefined;
}

export function selectionOf(args: GrepArguments): Selection {
  const { flags } = args;
  const both = integerFlag("--context", flags.context, 0);
  const side = (name: "before-context" | "after-context"): number => {
    const own = integerFlag(`--${name}`, flags[name], 0);
    if (lastOf(args, "context", "before-context", "after-context") === "context") return both as number;
    return lastOf(args, "context", name) === name ? (own as number) : 0;
  };
  return {
    invert: flags["invert-match"] === true,
    maxCount: integerFlag("--max-count", flags["max-count"], 0) ?? Infinity,
    before: side("before-context"),
    after: side("after-context"),
  };
}

export function layoutOf(args: GrepArguments, { terminal, severalFiles, onlyStdin }: Surroundings): Layout {
  const { flags } = args;
  const { before, after } = selectionOf(args);
  const perMatch = flags.vimgrep === true;
  const columns = flags.column === true || perMatch;
  const choice = (on: FlagName, off: FlagName, otherwise: boolean): boolean =>
    flags[on] || flags[off] ? lastOf(args, on, off) === on : otherwise;
  return {
    format: formatOf(args),
    paths: choice("with-filename", "no-filename", severalFiles || perMatch),
    heading: !perMatch && choice("heading", "no-heading", terminal),
    lineNumbers: choice("line-number", "no-line-number", columns || flags.json === true || (terminal && !onlyStdin)),
    columns,
    offsets: flags["byte-offset"] === true,
    onlyMatching: flags["only-matching"] === true,
    perMatch,
    nullAfterPath: flags.null === true,
    color: wantsColor(flags.color ?? (perMatch ? "never" : "auto"), terminal),
    context: before + after > 0,
    binaryAsText: flags.text === true,
    stats: flags.stats === true,
  };
}

function formatOf(args: GrepArguments): Format {
  const { flags } = args;
  const count = lastOf(args, "count", "count-matches");
  const files = lastOf(args, "files-with-matches", "files-without-match");
  if (flags.json && (count ?? files)) throw usageError(`--json cannot be used with --${count ?? files}`);
  if (flags.json) return "json";
  if (flags.quiet) return "quiet";
  if (count === undefined)
    return files === undefined ? "lines" : files === "files-with-matches" ? "files-with" : "files-without";
  return !flags["invert-match"] && (count === "count-matches" || flags["only-matching"]) ? "count-matches" : "count";
}

function wantsColor(when: string, terminal: boolean): boolean {
  if (when === "auto") return terminal && process.env.NO_COLOR === undefined && (process.env.TERM ?? "dumb") !== "dumb";
  if (when === "always" || when === "ansi" || when === "never") return when !== "never";
  throw usageError(`--color takes never, auto, always or ansi, not ${JSON.stringify(when)}`);
}
