/** What the flags amount to, once ripgrep's defaults and precedences have been applied. */

import { usageError } from "../../../ds-lib/errors.js";
import type { Selection } from "../../../search/lines/sink.js";
import { type GrepArguments, lastOf } from "./flags.js";

type Format = "lines" | "json" | "count" | "count-matches" | "files-with" | "files-without" | "quiet";

/** How lines are printed. */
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

export function layoutOf(
  args: GrepArguments,
  { before, after }: Selection,
  { terminal, severalFiles, onlyStdin }: Surroundings,
): Layout {
  const { flags } = args;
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
