/** The classes of a RegExp with the flag v, which may hold strings. V8 has checked their syntax. */
import { MAX_NESTING, patternTooLarge } from "../limits/limits.js";
import { type CharSet, complement, intersect, subtract, unite } from "./char-set.js";
import { readEscape } from "./escapes.js";
import { folded, literal, type SyntaxFlags } from "./flags.js";
import type { PatternReader } from "./pattern-reader.js";
import { choice, type Syntax } from "./syntax-tree.js";

/** Characters in the longest emoji sequence. */
const LONGEST_EMOJI = 10;
const EMOJI_PROPERTY = /(?=\\p\{(?:RGI_\w+|Basic_Emoji|Emoji_Keycap_Sequence)\})/y;

/** Reads the class or `\p{…}` that starts here. Longer strings are preferred. */
export function readStringClass(reader: PatternReader, flags: SyntaxFlags): Syntax {
  const start = reader.position;
  const parser = new StringClassReader(reader, flags);
  const characters: Syntax = { kind: "chars", set: parser.readOperand(0) };
  if (parser.strings.size === 0 && !parser.hasEmoji) return characters;

  // Which strings are left after the set operations is for V8 to say: only it knows those of the properties.
  const source = reader.source.slice(start, reader.position);
  const regExpFlags = flags.ignoreCase ? "iv" : "v";
  const member = new RegExp(`^${source}$`, regExpFlags);
  const options: [length: number, option: Syntax][] = [[1, characters]];
  for (const text of parser.strings) if (member.test(text)) options.push([[...text].length, literal(text, flags)]);
  for (let length = 2; parser.hasEmoji && length <= LONGEST_EMOJI; length++) {
    options.push([length, { kind: "emoji", source, flags: regExpFlags, length }]);
  }
  return choice(options.sort(([first], [second]) => second - first).map(([, option]) => option));
}

/** Works out the single characters of a class, and notes the strings that it mentions. */
class StringClassReader {
  readonly strings = new Set<string>();
  hasEmoji = false;

  constructor(
    private readonly reader: PatternReader,
    private readonly flags: SyntaxFlags,
  ) {}

  readOperand(depth: number): CharSet {
    const { reader, flags } = this;
    if (reader.take("[")) return this.readBrackets(depth + 1);
    if (reader.take("\\q{")) return this.readStrings();
    this.hasEmoji ||= reader.takeMatch(EMOJI_PROPERTY) !== null;
    const first = this.readMember();
    if (typeof first !== "number") return first;
    return folded([first, reader.takeMatch(/-(?!-)/y) ? (this.readMember() as number) : first], flags);
  }

  private readMember(): number | CharSet {
    const { reader } = this;
    return reader.take("\\") ? readEscape(reader, this.flags, true) : reader.takeCodePoint();
  }

  private readBrackets(depth: number): CharSet {
    if (depth > MAX_NESTING) throw patternTooLarge("its nesting", MAX_NESTING);
    const { reader } = this;
    const negated = reader.take("^");
    let set: CharSet = [];
    while (!reader.take("]")) {
      const operation = reader.take("&&") ? intersect : reader.take("--") ? subtract : unite;
      set = operation(set, this.readOperand(depth));
    }
    return negated ? complement(set) : set;
  }

  private readStrings(): CharSet {
    const { reader } = this;
    let set: CharSet = [];
    do {
      const codes: number[] = [];
      while (reader.peek() !== "|" && reader.peek() !== "}") codes.push(this.readMember() as number);
      if (codes.length === 1) set = unite(set, folded([codes[0], codes[0]], this.flags));
      else this.strings.add(codes.map((code) => String.fromCodePoint(code)).join(""));
    } while (reader.takeCodePoint() === 0x7c);
    return set;
  }
}
