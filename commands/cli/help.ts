import type { Flag, Flags } from "./arguments.js";

/** What help, the manual and completions are made from. */
export interface Description<F extends Flags = Flags> {
  /** As typed: "rxgrep", "pullstar info". */
  readonly name: string;
  readonly summary: string;
  /** What follows the name in the usage line. */
  readonly usage: string;
  readonly flags: F;
  readonly examples: readonly string[];
}

export const STANDARD_FLAGS = {
  help: { short: "h", help: "print this help" },
  version: { short: "V", help: "print the version" },
} as const;

/** A flag whose name and value are wider than this has its help on the next line. */
const MAX_NAME_COLUMNS = 34;

export function flagsOf({ flags }: Description): [name: string, flag: Flag][] {
  return Object.entries<Flag>({ ...flags, ...STANDARD_FLAGS });
}

/** A flag's help, with its other names. */
export function helpOf({ help, alias, negation }: Flag): string {
  return `${help}${alias ? `; also --${alias}` : ""}${negation ? ` (undo: --${negation})` : ""}`;
}

export function helpText(description: Description): string {
  const { name, summary, usage, examples } = description;
  const rows = flagsOf(description).map(([long, flag]) => ({
    flag,
    left: `${flag.short ? `-${flag.short},` : "   "} --${long}${flag.value ? ` ${flag.value}` : ""}`,
  }));
  const width = Math.max(...rows.map(({ left }) => (left.length > MAX_NAME_COLUMNS ? 0 : left.length)));
  const options = rows.flatMap(({ flag, left }, at) => [
    ...(flag.section || at === 0 ? ["", `${flag.section ?? "Options"}:`] : []),
    `  ${left.length > width ? `${left}\n  ${"".padEnd(width)}` : left.padEnd(width)}  ${helpOf(flag)}`,
  ]);
  const shown = examples.map((example) => `  ${example}`);
  return [`Usage: ${name} ${usage}`, "", summary, ...options, "", "Examples:", ...shown, ""].join("\n");
}
