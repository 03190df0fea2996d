/** Reads the openings of groups and the references to them, and keeps their numbers and names. */
import { needsPcre } from "./escapes.js";
import { foldingOf, type SyntaxFlags } from "./flags.js";
import type { PatternReader } from "./pattern-reader.js";
import type { Syntax } from "./syntax-tree.js";

/** Makes a group's node from what is inside it. */
export type Wrap = (body: Syntax) => Syntax;

export interface Opening {
  /** Absent if there is no group after all, as in `(?i)`. */
  readonly wrap?: Wrap;
  readonly flags: SyntaxFlags;
  readonly isLook?: boolean;
}

const asItIs: Wrap = (body) => body;

const NAMES = {
  javascript: /([^>]+)>/y,
  pullstar: /([\p{ID_Start}$_][\p{ID_Continue}$.[\]]*)>/uy,
  ripgrep: /([\p{Alphabetic}_][\p{Alphabetic}\p{N}_.[\]]*)>/uy,
  pcre: /([\p{L}_][\p{L}\p{Nd}_]*)[>']/uy,
};
const FLAG_LETTERS = { javascript: "ims", pullstar: "imsxuUR", ripgrep: "imsxuUR", pcre: "imsxUnJ" };

/** What else may follow an opening parenthesis in PCRE2. */
const REFUSED: readonly [RegExp, string][] = [
  [/\?(?:R\)|[+-]?\d|&|P>)/y, "recursion into a group"],
  [/\?\(/y, "a conditional group (?(…)…)"],
  [/\?\|/y, "a branch reset (?|…)"],
  [/\?C/y, "a callout (?C…)"],
  [/\?<?\*/y, "non-atomic lookaround"],
  [/\?\[/y, "an extended class (?[…])"],
  [/\*[A-Za-z:]/y, "a verb such as (*SKIP)"],
];

export class Groups {
  private count = 0;
  private readonly names = new Map<string, number[]>();
  /** They may point forward, so each is looked up at the end. */
  private readonly references: { target: number | string; numbers: number[]; position: number }[] = [];
  private census: string[] | undefined = undefined;
  /** PCRE2's flags n and J, which are taken to hold to the end of the pattern. */
  private onlyNamed = false;
  private sharedNames = false;

  constructor(private readonly reader: PatternReader) {}

  /** Reads from just after the parenthesis at `position`. */
  readOpening(flags: SyntaxFlags, position: number): Opening {
    const { reader } = this;
    const { dialect } = flags;
    if (dialect === "pcre") {
      for (const [shape, feature] of REFUSED) if (reader.takeMatch(shape)) throw reader.unsupported(feature, position);
    }
    if (!reader.take("?")) return { wrap: this.onlyNamed ? asItIs : this.capture(undefined), flags };
    if (reader.take(":")) return { wrap: asItIs, flags };
    const look = reader.takeMatch(/(<?)([=!])/y);
    if (look !== null) {
      if (dialect === "ripgrep") throw needsPcre(reader, "look-around (look-ahead and look-behind)", position);
      const [behind, negated] = [look[1] === "<", look[2] === "!"];
      return { wrap: (body) => ({ kind: "look", behind, negated, body }), flags, isLook: true };
    }
    if (reader.take(">")) {
      if (dialect !== "pcre") throw needsPcre(reader, "an atomic group (?>…)", position);
      return { wrap: (body) => ({ kind: "atomic", body }), flags };
    }
    if (reader.takeMatch(dialect === "pcre" ? /P?<|'/y : /P?</y))
      return { wrap: this.readName(flags, position), flags };
    return this.readFlags(flags, position);
  }

  private capture(name: string | undefined): Wrap {
    const number = ++this.count;
    return (body) => (name === undefined ? { kind: "group", number, body } : { kind: "group", number, name, body });
  }

  private readName({ dialect }: SyntaxFlags, position: number): Wrap {
    const { reader, names } = this;
    const written = reader.takeMatch(NAMES[dialect]);
    if (written === null) throw reader.malformed("a group's name is a letter or _, then letters and digits", position);
    const name = unescaped(written[1]);
    if (!names.has(name)) names.set(name, []);
    else if (dialect === "ripgrep" || (dialect === "pcre" && !this.sharedNames))
      throw reader.malformed(`two groups have the name ${name}`, position);
    names.get(name)?.push(this.count + 1);
    return this.capture(name);
  }

  private readFlags(flags: SyntaxFlags, position: number): Opening {
    const { reader } = this;
    const { dialect } = flags;
    const change = reader.takeMatch(
      dialect === "pcre" ? /(\^?)(\w*)(?:-(\w*))?([:)])/y : /(?!\))()(\w*)(?:-(\w+))?([:)])/y,
    );
    const [, reset, on, off = "", end] = change ?? [];
    const letters = [...(on + off)];
    const known = FLAG_LETTERS[dialect];
    const repeated = dialect === "ripgrep" && new Set(letters).size < letters.length;
    if (change === null || repeated || letters.some((letter) => !known.includes(letter))) {
      const cause = `unknown kind of group; there are (?:…), (?<name>…), lookaround and the flags ${[...known].join(" ")}`;
      throw reader.malformed(repeated ? "a flag is given twice" : cause, position);
    }
    const set = (letter: string, now: boolean): boolean =>
      !off.includes(letter) && (on.includes(letter) || (now && !(reset && "imsxn".includes(letter))));
    this.onlyNamed = set("n", this.onlyNamed);
    this.sharedNames = set("J", this.sharedNames);
    const unicode = set("u", flags.unicode);
    const changed: SyntaxFlags = {
      ...flags,
      ignoreCase: set("i", flags.ignoreCase),
      dotAll: set("s", flags.dotAll),
      multiline: set("m", flags.multiline),
      extended: set("x", flags.extended),
      ungreedy: set("U", flags.ungreedy),
      carriageReturns: set("R", flags.carriageReturns),
      unicode,
      unit: dialect !== "ripgrep" ? flags.unit : unicode ? "character" : "byte",
    };
    return end === ")" ? { flags: changed } : { wrap: asItIs, flags: changed };
  }

  /** Reads from just after the backslash or parenthesis at `position`, if a backreference comes next. */
  readReference(flags: SyntaxFlags, position: number): Syntax | undefined {
    const { reader } = this;
    const { dialect } = flags;
    const written = reader.source[position] === "(" ? reader.takeMatch(/\?P=([^)]+)\)/y)?.[1] : this.readTarget(flags);
    if (written === undefined) return undefined;
    if (dialect === "ripgrep") throw needsPcre(reader, "a backreference", position);
    let target: number | string = /^[+-]?\d+$/.test(written) ? Number(written) : unescaped(written);
    if (typeof target === "number" && /^[+-]/.test(written)) target += this.count + (target < 0 ? 1 : 0);
    const numbers: number[] = [];
    this.references.push({ target, numbers, position });
    return { kind: "backreference", numbers, folding: foldingOf(flags), unset: dialect === "pcre" ? "fails" : "empty" };
  }

  private readTarget({ dialect, unit }: SyntaxFlags): string | undefined {
    const { reader } = this;
    const start = reader.position;
    if (!"123456789gk".includes(reader.peek())) return undefined;
    const shape =
      dialect === "pcre" ? /([1-9]\d*)|g([+-]?\d+)|[gk]\{([^}]+)\}|k[<']([^>']+)[>']/y : /([1-9]\d*)|k<([^>]+)>/y;
    const found = reader.takeMatch(shape);
    if (found === null) return undefined;
    const digits = found[1];
    let isReference = true;
    // Where no group fits, these two dialects read an octal escape or a plain letter.
    if (dialect === "pcre") isReference = !/^[1-7]\d/.test(digits) || Number(digits) <= this.count;
    else if (unit === "utf16") {
      this.census ??= (reader.source.match(/\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?<(?![=!])|(?!\?))/gs) ?? []).filter(
        (token) => token[0] === "(",
      );
      isReference = digits === undefined ? this.census.includes("(?<") : Number(digits) <= this.census.length;
    }
    if (!isReference) reader.position = start;
    return isReference ? found.slice(1).join("") : undefined;
  }

  /** Points each reference at its groups, once all are known. */
  resolve(): void {
    for (const { target, numbers, position } of this.references) {
      const found =
        typeof target === "string" ? this.names.get(target) : target >= 1 && target <= this.count && [target];
      if (!found)
        throw this.reader.malformed(`this backreference is to a group ${target}, and there is none`, position);
      numbers.push(...found);
    }
  }
}

/** JavaScript allows `\u` escapes in a name. */
function unescaped(name: string): string {
  return name.replace(/\\u(?:([\da-fA-F]{4})|\{0*(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\})/g, (_, four, braced) =>
    String.fromCodePoint(Number.parseInt(four ?? braced, 16)),
  );
}
