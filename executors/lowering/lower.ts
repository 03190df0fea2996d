/** From code points to the bytes of UTF-8. Bytes that are not valid UTF-8 match nothing. */
import { ByteSet } from "../../ds-lib/byte-set.js";
import { isLineEnd } from "../../ds-lib/corpus/special-bytes.js";
import { MAX_COMPILED_SIZE, patternTooLarge } from "../limits/limits.js";
import { ANY, type CharSet, clip, DIGIT, MAX_CODE_POINT, NOT_LINE_END, SPACE, WORD } from "../syntax/char-set.js";
import type { Syntax } from "../syntax/syntax-tree.js";
import { assert, byte, concat, NOTHING, type Node, repeat, union, wide } from "./byte-tree.js";

/** Per encoded length: its code points (surrogates apart), its continuation bytes, and the lead byte's marker bits. */
const ENCODINGS = [
  { first: 0x80, last: 0x7ff, trailing: 1, marker: 0xc0 },
  { first: 0x800, last: 0xffff, trailing: 2, marker: 0xe0 },
  { first: 0x10000, last: MAX_CODE_POINT, trailing: 3, marker: 0xf0 },
] as const;

/** A class with at most this many multi-byte members, such as a letter in both cases, is a plain union. */
const FEW_MEMBERS = 4;

const SINGLE_BYTES = Array.from({ length: 256 }, (_, value) => byte(ByteSet.of(value)));

/**
 * `alphabet` holds the bytes that occur in the text. Whatever needs another is dropped, so over ASCII text `.` is one
 * byte. With `lines`, nothing matches a line end.
 */
export function lower(syntax: Syntax, alphabet: ByteSet, lines: boolean): Node {
  // Checked on the pattern alone as well, so that whether one is refused seldom depends on the text.
  if (writtenOut(syntax) > MAX_COMPILED_SIZE) throw tooLarge();
  const root = new Lowering(alphabet, lines).lower(syntax);
  if (root.size > MAX_COMPILED_SIZE) throw tooLarge();
  return root;
}

function tooLarge(): Error {
  return patternTooLarge("its compiled size, with counted repeats written out,", MAX_COMPILED_SIZE);
}

function writtenOut(syntax: Syntax): number {
  switch (syntax.kind) {
    case "text":
      return syntax.text.length;
    case "concat":
      return syntax.items.reduce((sum, item) => sum + writtenOut(item), 0);
    case "union":
      return syntax.options.reduce((sum, option) => sum + writtenOut(option), 0);
    case "repeat":
      return syntax.max === 0
        ? 0
        : (writtenOut(syntax.body) + 1) * (syntax.max === Infinity ? syntax.min + 1 : syntax.max);
    default:
      return 1;
  }
}

/** The dialect's own classes depend on no pattern, so each is worked out once for a text, with `lines` and without. */
const BUILT_IN = [NOT_LINE_END, WORD, SPACE, DIGIT, ANY];
const alphabets = new WeakMap<ByteSet, { asciiOnly: boolean; builtIn: (Node | undefined)[][] }>();

class Lowering {
  private readonly present: Uint8Array;
  private readonly asciiOnly: boolean;
  private readonly builtIn: (Node | undefined)[];
  /** Equal classes share a node, and so one byte set: later stages compare sets by identity. */
  private readonly classes = new Map<string, Node>();

  constructor(
    alphabet: ByteSet,
    private readonly lines: boolean,
  ) {
    this.present = alphabet.table;
    let facts = alphabets.get(alphabet);
    if (facts === undefined) {
      const asciiOnly = !alphabet.members.some((value) => value >= 0xc2 && value <= 0xf4);
      facts = { asciiOnly, builtIn: [[], []] };
      alphabets.set(alphabet, facts);
    }
    this.asciiOnly = facts.asciiOnly;
    this.builtIn = facts.builtIn[Number(lines)];
  }

  lower(syntax: Syntax): Node {
    switch (syntax.kind) {
      case "text":
        return this.text(syntax.text);
      case "chars": {
        const number = BUILT_IN.indexOf(syntax.set);
        if (number < 0) return this.chars(syntax.set);
        this.builtIn[number] ??= this.chars(syntax.set);
        return this.builtIn[number];
      }
      case "assert":
        return assert(syntax.assertion);
      case "concat":
        return concat(syntax.items.map((item) => this.lower(item)));
      case "union":
        return union(syntax.options.map((option) => this.lower(option)));
      case "repeat":
        return repeat(this.lower(syntax.body), syntax.min, syntax.max, syntax.greedy);
    }
  }

  private allows(value: number): boolean {
    return this.present[value] === 1 && !(this.lines && isLineEnd(value));
  }

  private text(text: string): Node {
    const items: Node[] = [];
    for (let at = 0; at < text.length; at++) {
      const code = text.codePointAt(at) as number;
      if (code > 0xffff) at++;
      if (code >= 0x80) items.push(this.chars([code, code]));
      else items.push(this.allows(code) ? SINGLE_BYTES[code] : NOTHING);
    }
    return concat(items);
  }

  private chars(set: CharSet): Node {
    const key = set.join();
    let node = this.classes.get(key);
    if (node === undefined) {
      const ascii: number[] = [];
      for (let at = 0; at < set.length; at += 2) {
        for (let code = set[at]; code <= set[at + 1] && code < 0x80; code++) if (this.allows(code)) ascii.push(code);
      }
      node = byte(ByteSet.fromSorted(ascii));
      if (!this.asciiOnly && set[set.length - 1] >= 0x80) node = this.withMultiByte(node, set);
      this.classes.set(key, node);
    }
    return node;
  }

  private withMultiByte(ascii: Node, set: CharSet): Node {
    const scalars = [...clip(set, 0x80, 0xd7ff), ...clip(set, 0xe000, MAX_CODE_POINT)];
    const used = new Uint8Array(256);
    const multiByte = union(
      ENCODINGS.map(({ first, last, trailing, marker }) =>
        this.encode(clip(scalars, first, last), trailing, marker, used),
      ),
    );
    if (multiByte === NOTHING) return ascii;
    const body = union([ascii, multiByte]);
    const members = scalars.reduce((sum, code, at) => sum + (at % 2 === 0 ? -code : code + 1), 0);
    if (members <= FEW_MEMBERS) return body;
    const bytes = ByteSet.where((value) => used[value] === 1);
    return wide(body, ascii.kind === "byte" ? ascii.set.union(bytes) : bytes);
  }

  /**
   * The values in `set`, as a byte with the `marker` bits and then `trailing` continuation bytes of six bits each.
   * First bytes with the same continuations share a branch.
   */
  private encode(set: CharSet, trailing: number, marker: number, used: Uint8Array): Node {
    if (set.length === 0) return NOTHING;
    const span = 1 << (6 * trailing);
    const branches = new Map<string, { firsts: number[]; rest: CharSet }>();
    const firsts: number[] = [];
    for (let digit = Math.floor(set[0] / span); digit * span <= set[set.length - 1]; digit++) {
      if (this.present[marker | digit] === 0) continue;
      if (trailing === 0) {
        if (set.length > 2 && clip(set, digit, digit).length === 0) continue;
        firsts.push(marker | digit);
      } else {
        const rest = clip(set, digit * span, (digit + 1) * span - 1).map((value) => value - digit * span);
        if (rest.length === 0) continue;
        const key = rest.join();
        if (!branches.get(key)?.firsts.push(marker | digit)) branches.set(key, { firsts: [marker | digit], rest });
      }
      used[marker | digit] = 1;
    }
    if (trailing === 0) return byte(ByteSet.fromSorted(firsts));
    return union(
      Array.from(branches.values(), (branch) =>
        concat([byte(ByteSet.fromSorted(branch.firsts)), this.encode(branch.rest, trailing - 1, 0x80, used)]),
      ),
    );
  }
}
