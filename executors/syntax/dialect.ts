/**
 * Reads the atoms of our dialect, and leaves the grammar to regexp-tree. That parser does not know the forms that
 * grep users type, mishandles astral characters, reports no positions and spends microseconds on every token. So it
 * is given a skeleton: the operators as written, with one letter in place of each run of atoms.
 */
import { MAX_NESTING, MAX_OPERATORS, patternTooLarge } from "../limits/limits.js";
import { ANY, NOT_LINE_END } from "./char-set.js";
import { readClass, readEscape } from "./characters.js";
import { PatternReader } from "./pattern-reader.js";
import type { Assertion, Syntax, SyntaxFlags } from "./syntax-tree.js";
import { foldCase } from "./unicode.js";

interface Skeleton {
  /** A well-formed pattern of `a`, groups, bars and quantifiers. */
  readonly source: string;
  /** What each `a` stands for, in order. */
  readonly runs: readonly Syntax[];
}

const ASSERTION_ESCAPES: Readonly<Record<string, Assertion | undefined>> = {
  b: "word-boundary",
  B: "not-word-boundary",
  A: "text-start",
  z: "text-end",
  "<": "word-start",
  ">": "word-end",
};

const LOOKAROUND = [
  ["=", "lookahead (?=…)"],
  ["!", "negative lookahead (?!…)"],
  ["<=", "lookbehind (?<=…)"],
  ["<!", "negative lookbehind (?<!…)"],
] as const;

/** Plain characters, up to but not including one that a quantifier may follow. */
const PLAIN_TEXT = /[^\\^$.*+?()[{|]+(?![*+?{])/uy;

export function literal(text: string, ignoreCase: boolean): Syntax {
  if (!ignoreCase) return { kind: "text", text };
  const items: Syntax[] = [];
  for (const char of text) {
    const code = char.codePointAt(0) as number;
    items.push({ kind: "chars", set: foldCase([code, code]) });
  }
  return { kind: "concat", items };
}

export function readSkeleton(source: string, flags: SyntaxFlags): Skeleton {
  return new SkeletonBuilder(new PatternReader(source), flags).read();
}

class SkeletonBuilder {
  private source = "";
  private readonly runs: Syntax[] = [];
  private atoms: Syntax[] = [];
  /** Each open group, with the flags that hold outside it. */
  private readonly groups: { position: number; flags: SyntaxFlags }[] = [];
  private repeatable = false;
  private operators = 0;

  constructor(
    private readonly reader: PatternReader,
    private flags: SyntaxFlags,
  ) {}

  read(): Skeleton {
    const { reader } = this;
    while (!reader.done) {
      const text = reader.takeMatch(PLAIN_TEXT);
      if (text !== null) this.addAtom(literal(text[0], this.flags.ignoreCase));
      else this.readToken();
    }
    const open = this.groups.pop();
    if (open) throw reader.malformed("this ( is never closed; write \\( for a literal one", open.position);
    this.endRun();
    return { source: this.source, runs: this.runs };
  }

  private readToken(): void {
    const { reader, flags } = this;
    const start = reader.position;
    const char = String.fromCodePoint(reader.takeCodePoint());
    switch (char) {
      case "|":
        this.addOperator("|");
        break;
      case "(":
        this.openGroup(start);
        break;
      case ")":
        this.closeGroup(start);
        break;
      case "*":
      case "+":
      case "?":
        this.addQuantifier(char, start);
        break;
      case "{":
        this.readBraces(start);
        break;
      case "[":
        this.addAtom({ kind: "chars", set: readClass(reader, flags.ignoreCase) });
        break;
      case ".":
        this.addAtom({ kind: "chars", set: flags.dotAll ? ANY : NOT_LINE_END });
        break;
      case "^":
        this.addAtom({ kind: "assert", assertion: flags.multiline ? "line-start" : "text-start" });
        break;
      case "$":
        this.addAtom({ kind: "assert", assertion: flags.multiline ? "line-end" : "text-end" });
        break;
      case "\\":
        this.addAtom(this.readEscaped(start));
        break;
      default:
        this.addAtom(literal(char, flags.ignoreCase));
    }
  }

  private readEscaped(start: number): Syntax {
    const { reader, flags } = this;
    const assertion = ASSERTION_ESCAPES[reader.peek()];
    if (assertion !== undefined) {
      reader.position++;
      return { kind: "assert", assertion };
    }
    if (reader.takeMatch(/[1-9]|k</y)) throw reader.unsupported("a backreference", start);
    const escaped = readEscape(reader, flags.ignoreCase);
    if (typeof escaped !== "number") return { kind: "chars", set: escaped };
    return literal(String.fromCodePoint(escaped), flags.ignoreCase);
  }

  private readBraces(start: number): void {
    const { reader } = this;
    const counts = reader.takeMatch(/(\d+)(?:(,)(\d*))?\}/y);
    if (counts === null) {
      if (this.repeatable && reader.takeMatch(/,\d+\}/y))
        throw reader.malformed("write {0,n} for up to n times", start);
      this.addAtom(literal("{", false));
      return;
    }
    const [, min, comma = "", max = ""] = counts;
    if (max !== "" && Number(min) > Number(max)) throw reader.malformed("these counts are out of order", start);
    const clamped = (count: string): string => count && String(Math.min(Number(count), Number.MAX_SAFE_INTEGER));
    this.addQuantifier(`{${clamped(min)}${comma}${clamped(max)}}`, start);
  }

  private addQuantifier(quantifier: string, start: number): void {
    if (!this.repeatable) {
      throw this.reader.malformed(`nothing to repeat; write \\${quantifier[0]} for a literal ${quantifier[0]}`, start);
    }
    const repeated = this.atoms.pop();
    this.endRun();
    if (repeated !== undefined) this.atoms.push(repeated);
    this.countOperator();
    this.addOperator(this.reader.take("?") ? `${quantifier}?` : quantifier);
  }

  private openGroup(position: number): void {
    const { reader, flags } = this;
    if (reader.take("?") && !reader.take(":")) {
      for (const [opening, name] of LOOKAROUND) {
        if (reader.take(opening)) throw reader.unsupported(`${name}, like all lookaround,`, position);
      }
      if (reader.take("P=")) throw reader.unsupported("a backreference", position);
      const change = reader.takeMatch(/(?=-?[ims])([ims]*)(?:-([ims]+))?([:)])/y);
      if (change !== null) {
        const set = (letter: string, now: boolean): boolean =>
          !change[2]?.includes(letter) && (now || change[1].includes(letter));
        this.flags = {
          ignoreCase: set("i", flags.ignoreCase),
          dotAll: set("s", flags.dotAll),
          multiline: set("m", flags.multiline),
        };
        this.repeatable = false;
        if (change[3] === ")") return;
      } else if (!reader.takeMatch(/P?<[\p{ID_Start}$_][\p{ID_Continue}$]*>/uy)) {
        throw reader.malformed("unknown kind of group; there are (?:…), (?<name>…) and the flags i, m and s", position);
      }
    }
    if (this.groups.push({ position, flags }) > MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
    this.countOperator();
    this.addOperator("(?:");
  }

  private closeGroup(position: number): void {
    const group = this.groups.pop();
    if (group === undefined)
      throw this.reader.malformed("this ) closes nothing; write \\) for a literal one", position);
    this.flags = group.flags;
    this.addOperator(")");
    this.repeatable = true;
  }

  private addAtom(atom: Syntax): void {
    this.atoms.push(atom);
    this.repeatable = atom.kind !== "assert";
  }

  private addOperator(operator: string): void {
    this.endRun();
    this.source += operator;
    this.repeatable = false;
  }

  private countOperator(): void {
    if (++this.operators > MAX_OPERATORS) throw patternTooLarge("its number of groups and quantifiers", MAX_OPERATORS);
  }

  private endRun(): void {
    const { atoms } = this;
    if (atoms.length === 0) return;
    this.runs.push(atoms.length === 1 ? atoms[0] : { kind: "concat", items: atoms });
    this.source += "a";
    this.atoms = [];
  }
}
