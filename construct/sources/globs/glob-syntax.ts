/**
 * Globs as ripgrep reads them. They match the bytes of a path, so `?` is one byte and a class is a set of bytes.
 * `*` and `?` stop at a slash, `**` as a whole component does not, and `{a,b}` may nest.
 */
import { OptionError } from "../../../ds-lib/errors.js";

export type GlobToken =
  | { readonly kind: "literal"; readonly text: string }
  /** `bytes` holds 1 for each member. */
  | { readonly kind: "class"; readonly bytes: Uint8Array; readonly negated: boolean }
  | { readonly kind: "choice"; readonly branches: readonly (readonly GlobToken[])[] }
  | { readonly kind: "?" | "*" }
  /** `**` at the start, at the end, and between two components. Each includes its slashes. */
  | { readonly kind: "any parents" | "anything below" | "any between" };

/** Keeps the recursion over a glob's tokens shallow. */
const MAX_NESTING = 200;
const ESCAPED_BYTES = [0xdc80, 0xdcff] as const;

/** `written` is the glob as the user knows it. If `lenient`, as in ignore files, a `[` that is never closed is itself. */
export function parseGlob(glob: string, written = glob, lenient = false): GlobToken[] {
  return new GlobParser(glob, written, lenient).parse();
}

/** The bytes of a name, in which a lone surrogate stands for a byte that is not UTF-8. */
export function bytesOfName(name: string): number[] {
  const bytes: number[] = [];
  for (const character of name) {
    const point = character.codePointAt(0) as number;
    if (point < 0x80 || (point >= ESCAPED_BYTES[0] && point <= ESCAPED_BYTES[1])) bytes.push(point & 0xff);
    else {
      const trailing = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      bytes.push(((0xff80 >> trailing) & 0xff) | (point >> (6 * trailing)));
      for (let left = trailing - 1; left >= 0; left--) bytes.push(0x80 | ((point >> (6 * left)) & 0x3f));
    }
  }
  return bytes;
}

class GlobParser {
  private readonly characters: string[];
  private at = 0;
  private tokens: GlobToken[] = [];
  /** For each `{` that is open: the tokens before it, and its branches so far. */
  private readonly groups: { readonly before: GlobToken[]; readonly branches: GlobToken[][] }[] = [];
  /** Once one class has run to the end, every later one would. */
  private classesClose = true;

  constructor(
    glob: string,
    private readonly written: string,
    private readonly lenient: boolean,
  ) {
    this.characters = [...glob];
  }

  parse(): GlobToken[] {
    const { characters, groups } = this;
    while (this.at < characters.length) {
      const character = characters[this.at++];
      if (character === "?") this.tokens.push({ kind: "?" });
      else if (character === "*") this.readStars();
      else if (character === "[" && this.classesClose) this.readClass();
      else if (character === "{") this.openGroup();
      else if (character === "}" || (character === "," && groups.length > 0)) this.endBranch(character === "}");
      else if (character !== "\\") this.addLiteral(character);
      else this.addLiteral(characters[this.at++] ?? this.fail("it ends in a backslash"));
    }
    if (groups.length > 0) this.fail("a { is never closed; write [{] for the character itself");
    return this.tokens;
  }

  private addLiteral(text: string): void {
    const last = this.tokens.at(-1);
    if (last?.kind !== "literal") this.tokens.push({ kind: "literal", text });
    else this.tokens[this.tokens.length - 1] = { kind: "literal", text: last.text + text };
  }

  private openGroup(): void {
    if (this.groups.push({ before: this.tokens, branches: [] }) > MAX_NESTING) this.fail("it nests too deeply");
    this.tokens = [];
  }

  /** An empty branch is dropped, so `a{,b}` does not match `a`. */
  private endBranch(closes: boolean): void {
    const group = this.groups.at(-1) ?? this.fail("a } has no {; write [}] for the character itself");
    if (!matchesNothingMore(this.tokens)) group.branches.push(this.tokens);
    this.tokens = closes ? group.before : [];
    if (!closes) return;
    this.groups.pop();
    this.tokens.push({ kind: "choice", branches: group.branches });
  }

  private readStars(): void {
    const { characters, tokens } = this;
    const before = characters[this.at - 2];
    if (characters[this.at] !== "*") return void tokens.push({ kind: "*" });
    const after = characters[++this.at];
    const inGroup = this.groups.length > 0;
    const first = tokens.length === 0;
    const starts = first || before === "/" || (inGroup && (before === "," || before === "{"));
    const ends = after === undefined || (!first && inGroup && (after === "," || after === "}"));
    if (!starts || !(ends || after === "/")) return void tokens.push({ kind: "*" });
    if (!ends) this.at++;
    const last = tokens.pop();
    // The slash before the stars becomes part of their token.
    if (last?.kind === "literal" && last.text.length > 1) tokens.push({ ...last, text: last.text.slice(0, -1) });
    if (last === undefined || last.kind === "any parents") tokens.push({ kind: "any parents" });
    else tokens.push({ kind: ends || last.kind === "anything below" ? "anything below" : "any between" });
  }

  /** A backslash is itself here, and so are a `]` that comes first and a `-` that comes first or last. */
  private readClass(): void {
    const { characters } = this;
    const negated = characters[this.at] === "!" || characters[this.at] === "^";
    const ranges: [low: string, high: string][] = [];
    let inRange = false;
    let at = this.at + (negated ? 1 : 0);
    for (; characters[at] !== "]" || ranges.length === 0; at++) {
      const character = characters[at];
      if (character === undefined) {
        if (!this.lenient) this.fail("a [ is never closed; write [[] for the character itself");
        this.classesClose = false;
        return void this.addLiteral("[");
      }
      if (inRange) {
        const range = ranges[ranges.length - 1];
        if ((character.codePointAt(0) as number) < (range[0].codePointAt(0) as number)) {
          this.fail(`the range ${range[0]}-${character} runs backwards`);
        }
        range[1] = character;
        inRange = false;
      } else if (character === "-" && ranges.length > 0) inRange = true;
      else ranges.push([character, character]);
    }
    this.at = at + 1;
    if (inRange) ranges.push(["-", "-"]);
    this.tokens.push({ kind: "class", bytes: membersOf(ranges), negated });
  }

  private fail(reason: string): never {
    throw new OptionError("INVALID_OPTION", `the glob ${this.written} is malformed: ${reason}`);
  }
}

function matchesNothingMore(tokens: readonly GlobToken[]): boolean {
  return tokens.every((token) => token.kind === "choice" && token.branches.length === 0);
}

/** Each byte of a long character is a member, and a range runs between the two bytes that stand beside its `-`. */
function membersOf(ranges: readonly (readonly [string, string])[]): Uint8Array {
  const members = new Uint8Array(256);
  for (const [low, high] of ranges) {
    const [from, to] = [bytesOfName(low), bytesOfName(high)];
    for (const byte of [...from, ...to]) members[byte] = 1;
    if (low !== high) members.fill(1, from[from.length - 1], to[0]);
  }
  return members;
}
