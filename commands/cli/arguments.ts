import { checkInteger, usageError } from "../../ds-lib/errors.js";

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

/**
 * Reads arguments as getopt does: `-nA3`, `--after=3`, a value that starts with a dash, and `--`. Node's `parseArgs`
 * would add about 2 ms to every search.
 */
export function parseArguments<F extends Flags>(args: readonly string[], known: F): Arguments<F> {
  const flags: Record<string, string | string[] | true> = {};
  const operands: string[] = [];
  const order: string[] = [];
  let next = 0;
  const take = (typed: string, name: string | undefined, attached: string | undefined): void => {
    if (name === undefined || !Object.hasOwn(known, name)) throw usageError(`unknown option ${typed}; see --help`);
    const flag = known[name];
    if (flag.value === undefined && attached !== undefined) throw usageError(`${typed} takes no value`);
    const value: string | true | undefined = flag.value === undefined || (attached ?? args[next++]);
    if (value === undefined) throw usageError(`${typed} needs a value: ${flag.value}`);
    flags[name] = flag.multiple ? [...((flags[name] ?? []) as string[]), value as string] : value;
    order.push(name);
  };
  while (next < args.length) {
    const arg = args[next++];
    if (arg === "--") break;
    if (arg === "-" || !arg.startsWith("-")) operands.push(arg);
    else if (arg.startsWith("--")) {
      const equals = arg.indexOf("=", 3);
      const typed = equals < 0 ? arg : arg.slice(0, equals);
      take(typed, typed.slice(2), equals < 0 ? undefined : arg.slice(equals + 1));
    } else {
      for (let at = 1; at < arg.length; at++) {
        const name = Object.keys(known).find((long) => known[long].short === arg[at]);
        const valued = name !== undefined && known[name].value !== undefined;
        take(`-${arg[at]}`, name, (valued && arg.slice(at + 1)) || undefined);
        if (valued) break;
      }
    }
  }
  return { flags: flags as FlagValues<F>, operands: operands.concat(args.slice(next)), order };
}

/** The whole number that a flag was given, if it was. */
export function integerFlag(name: string, text: string | undefined, min: number, max?: number): number | undefined {
  return text === undefined ? undefined : checkInteger(name, /^-?\d+$/.test(text) ? Number(text) : text, min, max);
}
