/** Reads bracketed classes. Each reader starts just after the opening bracket, and folds case if it is ignored. */
import { MAX_NESTING, patternTooLarge } from "../limits/limits.js";
import { type CharSet, charSetOf, complement, intersect, subtract, unite } from "./char-set.js";
import { namesByte, readEscape } from "./escapes.js";
import { folded, hasRipgrepSyntax, type SyntaxFlags } from "./flags.js";
import { namedClass } from "./named-classes.js";
import type { PatternReader } from "./pattern-reader.js";

const HYPHEN = 0x2d;

export function readClass(reader: PatternReader, flags: SyntaxFlags): CharSet {
  return hasRipgrepSyntax(flags) ? readNestedClass(reader, flags, 0) : readFlatClass(reader, flags);
}

/** What a class holds so far. */
class Members {
  private readonly written: number[] = [];
  /** These are folded already. */
  private readonly sets = new Set<CharSet>();

  constructor(
    private readonly reader: PatternReader,
    private readonly flags: SyntaxFlags,
  ) {}

  add(member: number | CharSet): void {
    if (typeof member === "number") this.addRange(member, member, 0);
    else this.sets.add(member);
  }

  addRange(first: number | CharSet, last: number | CharSet, position: number): void {
    const { reader } = this;
    if (typeof first !== "number" || typeof last !== "number") {
      throw reader.malformed("a range needs one character at each end; write \\- for a hyphen", position);
    }
    if (first > last) throw reader.malformed("this range is out of order", position);
    reader.onLiteral?.(String.fromCodePoint(first, last));
    this.written.push(first, last);
  }

  get set(): CharSet {
    let set = folded(charSetOf(this.written), this.flags);
    for (const each of this.sets) set = unite(set, each);
    return set;
  }
}

function unclosed(reader: PatternReader, start: number): Error {
  return reader.malformed("this [ is never closed; write \\[ for a literal one", start);
}

/** JavaScript's classes and PCRE2's, which hold only characters, ranges and named sets. */
function readFlatClass(reader: PatternReader, flags: SyntaxFlags): CharSet {
  const start = reader.position - 1;
  const { dialect } = flags;
  if (dialect === "pcre" && reader.takeMatch(/:\^?[a-z]+:\]/y))
    throw reader.malformed("a POSIX class goes inside a class, as in [[:alpha:]]", start);
  const negated = reader.take("^");
  const members = new Members(reader, flags);
  // To JavaScript `[]` is a whole class. Where that would leave a bracket unmatched, it is grep's `[]abc]`.
  let bracketIsMember =
    reader.peek() === "]" &&
    (dialect === "pcre" || (dialect === "pullstar" && reader.takeMatch(/(?=\](?:[^[\]\\]|\\.)*\])/sy) !== null));
  for (; bracketIsMember || !reader.take("]"); bracketIsMember = false) {
    if (reader.done) throw unclosed(reader, start);
    const quoted = dialect === "pcre" ? reader.takeMatch(/\\Q(.*?)\\E|\\E/sy) : null;
    for (const char of quoted?.[1] ?? "") members.add(char.codePointAt(0) as number);
    if (quoted !== null) continue;
    const memberStart = reader.position;
    const first = readFlatMember(reader, flags);
    if (reader.peek() !== "-" || reader.peek(1) === "]" || reader.peek(1) === "") {
      members.add(first);
      continue;
    }
    reader.position++;
    const last = readFlatMember(reader, flags);
    if (flags.unit === "utf16" && (typeof first !== "number" || typeof last !== "number")) {
      for (const member of [first, HYPHEN, last]) members.add(member);
    } else members.addRange(first, last, memberStart);
  }
  return negated ? complement(members.set) : members.set;
}

function readFlatMember(reader: PatternReader, flags: SyntaxFlags): number | CharSet {
  const start = reader.position;
  if (reader.take("\\")) return readEscape(reader, flags, true);
  // `[[:a:]` alone is a JavaScript class, so a POSIX name counts only where a further bracket can close ours.
  const named = reader.peek() === "[" && flags.dialect !== "javascript";
  const posix = named ? reader.takeMatch(/\[:(\^?)([a-z]+):\](?=[^\]]*\])/y) : null;
  if (posix === null) return reader.takeUnit(flags.unit);
  const set = namedClass(posix[2], posix[1] !== "", flags);
  if (set === undefined) throw reader.malformed(`unknown class [:${posix[2]}:]`, start);
  return set;
}

const OPERATIONS: Readonly<Record<string, (left: CharSet, right: CharSet) => CharSet>> = {
  "&&": intersect,
  "--": subtract,
  "~~": (left, right) => unite(subtract(left, right), subtract(right, left)),
};

/** ripgrep's classes. They nest, and the operators, which bind less tightly than a row of members, go left to right. */
function readNestedClass(reader: PatternReader, flags: SyntaxFlags, depth: number): CharSet {
  if (depth >= MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
  const start = reader.position - 1;
  const take = (text: string): boolean => {
    if (flags.extended) reader.skipBlanks();
    return reader.take(text);
  };
  const negated = take("^");
  let members = new Members(reader, flags);
  let combine = (right: CharSet): CharSet => right;
  if (take("]")) members.add(0x5d);
  else while (take("-")) members.add(HYPHEN);
  while (!take("]")) {
    if (reader.done) throw unclosed(reader, start);
    const memberStart = reader.position;
    const operator = reader.takeMatch(/&&|--|~~/y);
    if (operator !== null) {
      const left = combine(members.set);
      combine = (right) => OPERATIONS[operator[0]](left, right);
      members = new Members(reader, flags);
    } else if (reader.take("[")) {
      const posix = reader.takeMatch(/:(\^?)([a-z]+):\]/y);
      const set = posix === null ? undefined : namedClass(posix[2], posix[1] !== "", flags);
      if (set === undefined) reader.position = memberStart + 1;
      members.add(set ?? readNestedClass(reader, flags, depth + 1));
    } else {
      const first = readNestedMember(reader, flags);
      const afterFirst = reader.position;
      if (take("-") && !take("]") && !take("-") && !reader.done) {
        members.addRange(first, readNestedMember(reader, flags), memberStart);
      } else {
        reader.position = afterFirst;
        members.add(first);
      }
    }
  }
  const set = combine(members.set);
  return negated ? complement(set) : set;
}

function readNestedMember(reader: PatternReader, flags: SyntaxFlags): number | CharSet {
  const start = reader.position;
  const member = reader.take("\\") ? readEscape(reader, flags, true) : reader.takeCodePoint();
  if (flags.unit === "byte" && typeof member === "number" && member >= 0x80 && !namesByte(reader, start, flags)) {
    throw reader.malformed("a class of bytes cannot hold this character; write its bytes as \\xHH", start);
  }
  return member;
}
