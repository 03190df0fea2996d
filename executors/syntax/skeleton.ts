/**
 * Reads the tokens of every dialect, and leaves nested groups to regexp-tree. That parser knows only JavaScript's forms,
 * mishandles astral characters, reports no positions and spends microseconds on every token. So it is given a
 * skeleton: the groups and bars as written, with one letter in place of each run of atoms.
 */
import { type Deadline, MAX_NESTING, MAX_OPERATORS, patternTooLarge } from "../limits/limits.js";
import { anchor, readAssertion } from "./assertions.js";
import { ANY, type CharSet, NOT_LINE_END, NOT_LINE_FEED } from "./char-set.js";
import { readClass } from "./classes.js";
import { namesByte, needsPcre, readEscape } from "./escapes.js";
import { folded, hasRipgrepSyntax, literal, oneOf, type SyntaxFlags } from "./flags.js";
import { Groups, type Wrap } from "./groups.js";
import { escapedClass } from "./named-classes.js";
import type { PatternReader } from "./pattern-reader.js";
import { readStringClass } from "./string-classes.js";
import { choice, type Syntax, sequence } from "./syntax-tree.js";

export interface Skeleton {
  /** A well-formed pattern of `a`, `(?:…)` and bars. No alternative is empty. */
  readonly source: string;
  /** What each `a` stands for, in order. */
  readonly runs: readonly Syntax[];
  /** What each group does to its content, with the quantifiers after it, in the order in which they open. */
  readonly wraps: readonly Wrap[];
  /** Whether a group is inside another. */
  readonly nests: boolean;
}

/** Plain characters, up to but not including one that a quantifier may follow. */
const PLAIN_TEXT = /[^\\^$.*+?()[{|]+(?![*+?{(\\])/uy;

const COUNTS = /(\d+)(?:(,)(\d*))?\}/y;
const SPACED_COUNTS = /\s*(\d+)\s*(?:(,)(?:\s*(\d+)\s*)?)?\}/y;
const PCRE_COUNTS = /(?=[ \t]*,?[ \t]*\d)[ \t]*(\d*)[ \t]*(?:(,)[ \t]*(\d*)[ \t]*)?\}/y;

const REFUSED_ESCAPES: Readonly<Record<string, string | undefined>> = {
  C: "\\C (one code unit)",
  G: "\\G (the end of the previous match)",
  X: "\\X (a grapheme cluster)",
  g: "a call of a group, \\g<…>,",
};

export function readSkeleton(reader: PatternReader, flags: SyntaxFlags, deadline?: Deadline): Skeleton {
  return new SkeletonBuilder(reader, flags).read(deadline);
}

class SkeletonBuilder {
  private source = "";
  private readonly runs: Syntax[] = [];
  private readonly wraps: Wrap[] = [];
  private atoms: Syntax[] = [];
  private readonly groups: Groups;
  /** Each open group, with the flags that hold outside it. */
  private readonly open: { position: number; flags: SyntaxFlags; wrap: number; isLook: boolean }[] = [];
  /** The group that has just been closed, if nothing but quantifiers has come since. */
  private closed = -1;
  /** What a quantifier would apply to. Only ripgrep repeats an assertion or a repeat. */
  private last: "nothing" | "atom" | "assertion" | "repeat" = "nothing";
  private operators = 0;
  private stacked = 0;
  private nests = false;

  constructor(
    private readonly reader: PatternReader,
    private flags: SyntaxFlags,
  ) {
    this.groups = new Groups(reader);
  }

  read(deadline: Deadline | undefined): Skeleton {
    const { reader } = this;
    for (; ; deadline?.check()) {
      if (this.flags.extended) reader.skipBlanks();
      if (reader.done) break;
      const text = this.flags.extended ? null : reader.takeMatch(PLAIN_TEXT);
      if (text !== null) this.addText(text[0]);
      else this.readToken();
    }
    const open = this.open.pop();
    if (open) throw reader.malformed("this ( is never closed; write \\( for a literal one", open.position);
    this.endAlternative();
    this.groups.resolve();
    return { source: this.source, runs: this.runs, wraps: this.wraps, nests: this.nests };
  }

  private readToken(): void {
    const { reader, flags } = this;
    const start = reader.position;
    const char = String.fromCodePoint(reader.takeUnit(flags.unit));
    switch (char) {
      case "|":
        this.endAlternative();
        this.source += "|";
        this.last = "nothing";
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
        this.addQuantifier(char === "+" ? 1 : 0, char === "?" ? 1 : Infinity, start);
        break;
      case "{":
        this.readBraces(start);
        break;
      case "[":
        this.addAtom(flags.unicodeSets ? this.readStrings(start) : oneOf(readClass(reader, flags), flags));
        break;
      case ".":
        this.addAtom(oneOf(flags.dotAll ? ANY : this.withinLine, flags));
        break;
      case "^":
      case "$":
        this.addAtom(anchor(char === "^" ? "start" : "end", flags), "assertion");
        break;
      case "\\":
        if (flags.dialect !== "pcre" || !this.readPcreEscape(start)) this.readEscaped(start);
        break;
      default:
        this.addText(char);
    }
  }

  private get withinLine(): CharSet {
    return this.flags.carriageReturns ? NOT_LINE_END : NOT_LINE_FEED;
  }

  private readStrings(start: number): Syntax {
    this.reader.position = start;
    return readStringClass(this.reader, this.flags);
  }

  private readEscaped(start: number): void {
    const { reader, flags } = this;
    const assertion = readAssertion(reader, flags);
    const atom =
      assertion ??
      (flags.unicodeSets && reader.peek() === "p" ? this.readStrings(start) : this.groups.readReference(flags, start));
    if (atom !== undefined) {
      this.addAtom(atom, atom === assertion ? "assertion" : "atom");
      return;
    }
    const escaped = readEscape(reader, flags, false);
    if (typeof escaped !== "number") this.addAtom(oneOf(escaped, flags));
    else if (escaped < 0x80 || !namesByte(reader, start, flags)) this.addText(String.fromCodePoint(escaped));
    else {
      reader.onLiteral?.(String.fromCodePoint(escaped));
      this.addAtom(oneOf(folded([escaped, escaped], flags), flags));
    }
  }

  /** False if the escape is one that other dialects have too. */
  private readPcreEscape(start: number): boolean {
    const { reader, flags } = this;
    const refused = reader.takeMatch(/[CGX]|g(?=[<'])/y);
    if (refused !== null) throw reader.unsupported(REFUSED_ESCAPES[refused[0]] as string, start);
    if (reader.take("K")) {
      if (this.open.some(({ isLook }) => isLook)) throw reader.malformed("\\K is not allowed in lookaround", start);
      this.addAtom({ kind: "marker", marker: "keep" }, "assertion");
    } else if (reader.take("R")) {
      const oneBreak = oneOf(escapedClass("v", flags) as CharSet, flags);
      this.addAtom({ kind: "atomic", body: choice([{ kind: "text", text: "\r\n" }, oneBreak]) });
    } else if (reader.takeMatch(/N(?!\{U)/y)) this.addAtom(oneOf(this.withinLine, flags));
    else if (reader.peek() !== "Q") return reader.take("E");
    else for (const char of reader.takeMatch(/Q(.*?)(?:\\E|$)/sy)?.[1] ?? "") this.addText(char);
    return true;
  }

  private readBraces(start: number): void {
    const { reader, flags } = this;
    const { dialect } = flags;
    const counts = reader.takeMatch(
      dialect === "pcre" ? PCRE_COUNTS : hasRipgrepSyntax(flags) || flags.extended ? SPACED_COUNTS : COUNTS,
    );
    if (counts === null) {
      if (dialect !== "javascript" && this.last === "atom" && reader.takeMatch(/,\d+\}/y))
        throw reader.malformed("write {0,n} for up to n times", start);
      if (dialect === "ripgrep") throw reader.malformed("this { starts no count; write \\{ for a literal one", start);
      this.addText("{");
      return;
    }
    const [, min, comma, max] = counts;
    if (max && Number(min) > Number(max)) throw reader.malformed("these counts are out of order", start);
    const clamped = (count: string): number => Math.min(Number(count), Number.MAX_SAFE_INTEGER);
    if (flags.extended) reader.skipBlanks();
    this.addQuantifier(clamped(min), comma === undefined ? clamped(min) : max ? clamped(max) : Infinity, start);
  }

  private addQuantifier(min: number, max: number, start: number): void {
    const { reader, flags, last, closed, wraps, atoms } = this;
    const { dialect } = flags;
    const char = reader.source[start];
    if (last === "nothing" || (last !== "atom" && !hasRipgrepSyntax(flags))) {
      if (last === "repeat" && char === "+" && dialect !== "pcre")
        throw needsPcre(reader, "a possessive repeat", start);
      throw reader.malformed(`nothing to repeat; write \\${char} for a literal ${char}`, start);
    }
    if (last === "repeat" && ++this.stacked > MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
    this.countOperator();
    const possessive = dialect === "pcre" && reader.take("+");
    const greedy = possessive || reader.take("?") === flags.ungreedy;
    const repeated: Wrap = (body) => {
      const plain = { kind: "repeat", body, min, max, greedy } as const;
      const repeat = dialect === "pcre" || dialect === "ripgrep" ? { ...plain, rule: dialect } : plain;
      return possessive ? { kind: "atomic", body: repeat } : repeat;
    };
    if (closed < 0) atoms.push(repeated(atoms.pop() as Syntax));
    else {
      const inner = wraps[closed];
      wraps[closed] = (body) => repeated(inner(body));
    }
    this.last = "repeat";
  }

  private openGroup(position: number): void {
    const { reader, flags, groups } = this;
    if (flags.dialect === "pcre" && reader.takeMatch(/\?#[^)]*\)/y)) return;
    const reference = reader.peek(1) === "P" ? groups.readReference(flags, position) : undefined;
    if (reference !== undefined) {
      this.addAtom(reference);
      return;
    }
    const { wrap, flags: inside, isLook = false } = groups.readOpening(flags, position);
    this.flags = inside;
    this.last = "nothing";
    if (wrap === undefined) return;
    this.nests ||= this.open.length > 0;
    if (this.open.push({ position, flags, wrap: this.wraps.push(wrap) - 1, isLook }) > MAX_NESTING)
      throw patternTooLarge("its nesting", MAX_NESTING);
    this.countOperator();
    if (this.atoms.length > 0) this.endRun();
    this.source += "(?:";
    this.closed = -1;
  }

  private closeGroup(position: number): void {
    const group = this.open.pop();
    if (group === undefined)
      throw this.reader.malformed("this ) closes nothing; write \\) for a literal one", position);
    this.flags = group.flags;
    this.endAlternative();
    this.source += ")";
    this.closed = group.wrap;
    this.last = group.isLook && group.flags.dialect === "pullstar" ? "assertion" : "atom";
  }

  private addText(text: string): void {
    this.reader.onLiteral?.(text);
    this.addAtom(literal(text, this.flags));
  }

  private addAtom(atom: Syntax, kind: "atom" | "assertion" = "atom"): void {
    this.atoms.push(atom);
    this.closed = -1;
    this.last = kind;
  }

  private countOperator(): void {
    if (++this.operators > MAX_OPERATORS) throw patternTooLarge("its number of groups and quantifiers", MAX_OPERATORS);
  }

  private endAlternative(): void {
    if (this.closed < 0) this.endRun();
    this.closed = -1;
  }

  private endRun(): void {
    this.runs.push(sequence(this.atoms));
    this.source += "a";
    this.atoms = [];
  }
}
