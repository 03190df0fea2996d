import { parseArgs } from "node:util";
import { checkInteger, OptionError } from "../ds-lib/errors.js";

interface Flag {
  readonly short?: string;
  /** The name of its value in the help text. A flag without one is a switch. */
  readonly value?: string;
  readonly multiple?: true;
  readonly help: string;
}

/** By long name. */
export type Flags = Readonly<Record<string, Flag>>;

type Value<F extends Flag> = F extends { value: string } ? (F extends { multiple: true } ? string[] : string) : true;

export type FlagValues<F extends Flags> = { readonly [Name in keyof F]?: Value<F[Name]> };

export interface Arguments<F extends Flags> {
  readonly flags: FlagValues<F>;
  readonly operands: readonly string[];
  /** The long names of the flags as given, for those where the last one wins. */
  readonly order: readonly string[];
}

export function usageError(message: string): OptionError {
  return new OptionError("INVALID_OPTION", message);
}

/** Reads arguments as getopt does: `-nA3`, `--after=3`, a value that starts with a dash, and `--`. */
export function parseArguments<F extends Flags>(args: readonly string[], known: F): Arguments<F> {
  const options = Object.fromEntries(
    Object.entries(known).map(([name, { short, value }]) => [
      name,
      { type: value === undefined ? ("boolean" as const) : ("string" as const), ...(short && { short }) },
    ]),
  );
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const flags: Record<string, string | string[] | true> = {};
  const order: string[] = [];
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(known, name)) throw usageError(`unknown option ${rawName}; see --help`);
    const flag = known[name];
    if (flag.value === undefined && value !== undefined) throw usageError(`${rawName} takes no value`);
    if (flag.value !== undefined && value === undefined) throw usageError(`${rawName} needs a value: ${flag.value}`);
    flags[name] = flag.multiple ? [...((flags[name] ?? []) as string[]), value as string] : (value ?? true);
    order.push(name);
  }
  return { flags: flags as FlagValues<F>, operands: positionals, order };
}

/** The whole number that a flag was given, if it was. */
export function integerFlag(name: string, text: string | undefined, min: number, max?: number): number | undefined {
  return text === undefined ? undefined : checkInteger(name, /^-?\d+$/.test(text) ? Number(text) : text, min, max);
}
