/** From code points to the bytes of UTF-8. Bytes that are not valid UTF-8 match nothing. */
import { ByteSet } from "../../ds-lib/byte-set.js";
import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { type Deadline, MAX_COMPILED_SIZE, patternTooLarge } from "../limits/limits.js";
import { type CharSet, clip, MAX_CODE_POINT, sizeOf } from "../syntax/char-set.js";
import type { LineEnds } from "../syntax/flags.js";
import { lineEndCodes } from "../syntax/line-mode.js";
import { childrenOf } from "../syntax/map-leaves.js";
import type { Assertion, Syntax } from "../syntax/syntax-tree.js";
import { assert, byte, concat, EMPTY, NOTHING, type Node, repeat, union, wide } from "./byte-tree.js";
import { traitsOf } from "./regular.js";

/** Per encoded length: its code points (surrogates apart), its continuation bytes, and the lead byte's marker bits. */
const ENCODINGS = [
  { first: 0x80, last: 0x7ff, trailing: 1, marker: 0xc0 },
  { first: 0x800, last: 0xffff, trailing: 2, marker: 0xe0 },
  { first: 0x10000, last: MAX_CODE_POINT, trailing: 3, marker: 0xf0 },
] as const;

/** A class with at most this many multi-byte members, such as a letter in both cases, is a plain union. */
const FEW_MEMBERS = 4;

const SINGLE_BYTES = Array.from({ length: 256 }, (_, value) => byte(ByteSet.of(value)));

/** What an assertion comes to where no character is beyond ASCII. */
const WITHOUT_LETTERS: Partial<Record<Assertion, Assertion>> = {
  "letter-boundary": "word-boundary",
  "letter-start": "word-start",
  "letter-end": "word-end",
  "not-after-letter": "not-after-word",
  "not-before-letter": "not-before-word",
};
/** And where no byte is. */
const WITHOUT_HIGH_BYTES: Partial<Record<Assertion, Assertion>> = {
  ...WITHOUT_LETTERS,
  "not-letter-boundary": "not-word-boundary",
  "after-non-letter": "not-after-word",
  "before-non-letter": "not-before-word",
};

export interface LoweringOptions {
  readonly lineEnds?: LineEnds;
  /** Whether documents may hold the separator byte. Default: true. */
  readonly straySeparators?: boolean;
  readonly deadline?: Deadline;
}

/**
 * `syntax` is regular (see regular.ts). `alphabet` holds the bytes that occur in the text. Whatever needs another is
 * dropped, so over ASCII text `.` is one byte. With `lines`, nothing matches a line end.
 */
export function lower(syntax: Syntax, alphabet: ByteSet, lines: boolean, options: LoweringOptions = {}): Node {
  checkSize(syntax);
  const root = new Lowering(alphabet, lines ? (options.lineEnds ?? "any") : undefined, options).lower(syntax);
  if (root.size > MAX_COMPILED_SIZE) throw tooLarge();
  return root;
}

/** Checked on the pattern alone, so that whether one is refused seldom depends on the text. */
export function checkSize(syntax: Syntax): void {
  if (writtenOut(syntax) > MAX_COMPILED_SIZE) throw tooLarge();
}

export function tooLarge(): Error {
  return patternTooLarge("its compiled size, with counted repeats written out,", MAX_COMPILED_SIZE);
}

function writtenOut(syntax: Syntax): number {
  if (syntax.kind === "text") return syntax.text.length;
  if (syntax.kind === "repeat") {
    const { body, min, max } = syntax;
    return max === 0 ? 0 : (writtenOut(body) + 1) * (max === Infinity ? min + 1 : max);
  }
  let size = 0;
  for (const child of childrenOf(syntax)) size += writtenOut(child);
  return Math.max(size, 1);
}

/** The dialects' own classes are always the same arrays, so each is worked out once for a text and a kind of line. */
const knownClasses = new WeakMap<ByteSet, Partial<Record<LineEnds | "none", WeakMap<CharSet, Node>>>>();

class Lowering {
  private readonly present: Uint8Array;
  private readonly asciiOnly: boolean;
  private readonly simpler: Partial<Record<Assertion, Assertion>> | undefined;
  private readonly hidden: readonly number[];
  private readonly deadline: Deadline | undefined;
  /** Equal classes share a node, and so one byte set: later stages compare sets by identity. */
  private readonly classes = new Map<string, Node>();

  constructor(
    private readonly alphabet: ByteSet,
    private readonly lineEnds: LineEnds | undefined,
    { straySeparators = true, deadline }: LoweringOptions,
  ) {
    const { wide, high } = traitsOf(alphabet);
    this.present = alphabet.table;
    this.asciiOnly = !wide;
    this.simpler = wide ? undefined : high || straySeparators ? WITHOUT_LETTERS : WITHOUT_HIGH_BYTES;
    this.hidden = lineEnds === undefined ? [] : lineEndCodes(lineEnds);
    this.deadline = deadline;
  }

  lower(syntax: Syntax): Node {
    switch (syntax.kind) {
      case "text":
        return this.text(syntax.text);
      case "chars":
        return syntax.unit === "byte" ? this.bytes(syntax.set, SEPARATOR) : this.knownChars(syntax.set);
      case "assert":
        return assert((syntax.letters ? WITHOUT_HIGH_BYTES : this.simpler)?.[syntax.assertion] ?? syntax.assertion);
      case "concat":
        return concat(syntax.items.map((item) => this.lower(item)));
      case "union":
        return union(syntax.options.map((option) => this.lower(option)));
      case "repeat":
        return syntax.max === 0 ? EMPTY : repeat(this.lower(syntax.body), syntax.min, syntax.max, syntax.greedy);
      case "group":
        return this.lower(syntax.body);
      case "marker":
        return EMPTY;
      default:
        throw new Error(`no automaton matches a pattern with a node of kind ${syntax.kind}`);
    }
  }

  private allows(value: number): boolean {
    return this.present[value] === 1 && (value > 0x0d || !this.hidden.includes(value));
  }

  /** The members of `set` below `end`, as single bytes. */
  private bytes(set: CharSet, end: number): Node {
    const members: number[] = [];
    for (let at = 0; at < set.length && set[at] < end; at += 2) {
      for (let code = set[at]; code <= set[at + 1] && code < end; code++) if (this.allows(code)) members.push(code);
    }
    return byte(ByteSet.fromSorted(members));
  }

  private knownChars(set: CharSet): Node {
    const byLineEnds = knownClasses.get(this.alphabet) ?? {};
    const key = this.lineEnds ?? "none";
    if (byLineEnds[key] === undefined) {
      byLineEnds[key] = new WeakMap();
      knownClasses.set(this.alphabet, byLineEnds);
    }
    const node = byLineEnds[key].get(set) ?? this.chars(set);
    byLineEnds[key].set(set, node);
    return node;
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
    const key = (this.asciiOnly && set.length > 16 ? clip(set, 0, 0x7f) : set).join();
    let node = this.classes.get(key);
    if (node === undefined) {
      this.deadline?.check();
      node = this.bytes(set, 0x80);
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
    if (sizeOf(scalars) <= FEW_MEMBERS) return body;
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
