/**
 * Matches a pattern without an automaton, by bit streams (after Parabix: Cameron and others, 2014). Passes over a
 * chunk's bitmaps go from the pattern's end to its start, and work out from which places the rest can match. A walk
 * then follows each match forward, and takes at each choice what V8 would have arrived at by backtracking. It never
 * tries a start that fails, and crosses a repeat in one step.
 *
 * Past the chunk's end every bitmap is all ones, as if anything could follow. A walk that ends before that is right:
 * what it passed over could not match even so.
 */
import { ByteSet } from "../../ds-lib/byte-set.js";
import { BRANCH, SEEK, SEEK_BACK } from "../kernel/walk-layout.js";
import type { Node } from "../lowering/byte-tree.js";
import { CONTEXT_COUNT, CONTEXT_OF, holds } from "../lowering/contexts.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import { MAX_SHIFT } from "./chunks.js";

/** Bitmaps are numbered: this one, and then the result of each pass. */
export const ONES = 0;

/**
 * Bit p of the result of a pass says, by kind:
 * - mark: the byte at p is in `set`.
 * - string: the `shift` bytes from p on are those of `word`, the lowest first.
 * - and: `first` has p, and `second` has p + shift.
 * - or, not: `first` or `second` has p; neither has.
 * - repeat: rounds of `shift` bytes, each from a place in `second`, lead from p to a place in `first`.
 */
export interface Pass {
  readonly kind: "mark" | "string" | "and" | "or" | "not" | "repeat";
  readonly first: number;
  readonly second: number;
  readonly shift: number;
  readonly set?: ByteSet;
  readonly word?: number;
}

/** The rest of a pattern. It can match from the places in `bitmap`: go `advance` bytes on, and take `step`, if any. */
export interface Rest {
  readonly bitmap: number;
  readonly advance: number;
  readonly step: Step | undefined;
}

/**
 * What a walk does before it goes on with `next`, by kind:
 * - SEEK: goes on, `stride` bytes at a time, to the first place that is in `bitmap`, or with `flip` is not.
 *   If the repeat has no bound, `run` has the places within it from which it and the rest can match.
 * - SEEK_BACK: goes over at most `most` places in `run`, and back to the last that is in `bitmap`.
 * - BRANCH: goes on with `other` instead, unless the place is in `bitmap`.
 */
export interface Step {
  readonly kind: number;
  readonly bitmap: number;
  readonly next: Rest;
  readonly stride?: number;
  readonly flip?: boolean;
  readonly run?: number;
  readonly most?: number;
  readonly other?: Rest;
}

export interface BitmapProgram {
  readonly passes: readonly Pass[];
  readonly steps: readonly Step[];
  readonly start: Rest;
}

/** Beyond these a DFA is quicker. */
const MAX_PASSES = 160;
export const MAX_STEPS = 64;
/** A round must leave room for another in the 56 bits that a walk reads at once. */
const MAX_STRIDE = 28;
/** The bytes that one pass compares. */
const MAX_STRING = 4;
const END: Rest = { bitmap: ONES, advance: 0, step: undefined };

/**
 * Undefined if `root` is too large, or repeats without bound something whose length varies. It has no wide class, and
 * a byte alone gives its context. With `shortest`, each walk finds the shortest match from its start. With
 * `strings`, bytes in a row get one pass together, which pays unless the pattern has the same bytes in many places.
 */
export function compileBitmaps(
  root: Node,
  alphabet: ByteSet,
  shortest: boolean,
  strings: boolean,
): BitmapProgram | undefined {
  const compiler = new Compiler(alphabet, shortest, strings);
  const start = compiler.before(root, END);
  return compiler.failed ? undefined : { passes: compiler.passes, steps: compiler.steps, start };
}

class Compiler {
  readonly passes: Pass[] = [];
  readonly steps: Step[] = [];
  failed = false;
  private readonly known = new Map<string, number>();

  constructor(
    private readonly alphabet: ByteSet,
    private readonly shortest: boolean,
    private readonly strings: boolean,
  ) {}

  /** `node`, and then `rest`. */
  before(node: Node, rest: Rest): Rest {
    if (this.failed) return rest;
    switch (node.kind) {
      case "byte":
        return this.after(this.mark(node.set), 1, rest);
      case "assert":
        return this.after(this.assertion(node.assertion), 0, rest);
      case "concat":
        return this.sequence(node.items, rest);
      case "union": {
        if (node.options.length === 0) return this.fail();
        if (node.minLength !== node.maxLength)
          return node.options.map((option) => this.before(option, rest)).reduceRight((b, a) => this.either(a, b));
        const options = node.options.map((option) => this.before(option, END).bitmap);
        return this.after(
          options.reduce((a, b) => this.or(a, b)),
          node.minLength,
          rest,
        );
      }
      case "repeat":
        return this.repeat(node, rest);
      default:
        return this.fail();
    }
  }

  private sequence(items: readonly Node[], rest: Rest): Rest {
    let later = rest;
    for (let end = items.length; end > 0; ) {
      let word = 0;
      let count = 0;
      for (; this.strings && count < Math.min(end, MAX_STRING); count++) {
        const item = items[end - 1 - count];
        if (item.kind !== "byte" || item.set.size !== 1) break;
        word = (word << 8) | item.set.members[0];
      }
      later = count > 1 ? this.after(this.string(word, count), count, later) : this.before(items[end - 1], later);
      end -= Math.max(1, count);
    }
    return later;
  }

  private repeat({ body, min, max, greedy }: Node & { kind: "repeat" }, rest: Rest): Rest {
    const stride = body.minLength;
    const spread = max - min;
    // Two matches from one start can be spliced where they cross, so the one that is lazy throughout is the shortest.
    const longest = greedy && !this.shortest;
    if (spread > 0 && (stride === 0 || (stride > 1 && this.shortest))) return this.fail();
    let later = rest;
    if (stride !== body.maxLength || stride > MAX_STRIDE || (stride > 1 && longest && spread < Infinity)) {
      if (max > MAX_PASSES) return this.fail();
      for (let round = 0; round < spread; round++) {
        const more = this.before(body, later);
        later = longest ? this.either(more, rest) : this.either(rest, more);
      }
      for (let round = 0; round < min; round++) later = this.before(body, later);
      return later;
    }
    const round = this.before(body, END).bitmap;
    if (spread > 0) later = this.optionalRounds(round, stride, spread, longest, rest);
    return min === 0 ? later : this.after(this.rounds(round, stride, min), min * stride, later);
  }

  private optionalRounds(round: number, stride: number, spread: number, longest: boolean, next: Rest): Rest {
    let bitmap = next.bitmap;
    if (bitmap !== ONES && spread === Infinity) bitmap = this.pass("repeat", bitmap, round, stride);
    for (let covered = 1; spread < Infinity && covered <= spread; covered *= 2) {
      const more = Math.min(covered, spread + 1 - covered);
      bitmap = this.or(bitmap, this.and(this.rounds(round, stride, more), bitmap, more * stride));
    }
    const run = spread === Infinity ? bitmap : undefined;
    if (!longest) return this.step(bitmap, { kind: SEEK, bitmap: next.bitmap, next, stride, run });
    if (spread < Infinity)
      return this.step(bitmap, { kind: SEEK_BACK, bitmap: next.bitmap, next, run: round, most: spread });
    return this.step(bitmap, { kind: SEEK, bitmap: this.and(round, bitmap, stride), next, stride, run, flip: true });
  }

  /** The places where `count` rounds begin, by doubling. */
  private rounds(round: number, stride: number, count: number): number {
    let bitmap = round;
    for (let covered = 1; covered < count; covered *= 2)
      bitmap = this.and(bitmap, bitmap, Math.min(covered, count - covered) * stride);
    return bitmap;
  }

  /** `length` bytes from a place in `bitmap`, and then `rest`. */
  private after(bitmap: number, length: number, rest: Rest): Rest {
    return { bitmap: this.and(bitmap, rest.bitmap, length), advance: rest.advance + length, step: rest.step };
  }

  private either(next: Rest, other: Rest): Rest {
    if (this.shortest) return this.fail();
    return this.step(this.or(next.bitmap, other.bitmap), { kind: BRANCH, bitmap: next.bitmap, next, other });
  }

  private step(bitmap: number, step: Step): Rest {
    return this.steps.push(step) > MAX_STEPS ? this.fail() : { bitmap, advance: 0, step };
  }

  /** A term for each group of contexts that allow the same contexts to follow. */
  private assertion(assertion: Assertion): number {
    const groups = new Map<number, number>();
    for (let before = 0; before < CONTEXT_COUNT; before++) {
      let allowed = 0;
      for (let after = 0; after < CONTEXT_COUNT; after++) if (holds(assertion, before, after)) allowed |= 1 << after;
      groups.set(allowed, (groups.get(allowed) ?? 0) | (1 << before));
    }
    const within = (mask: number): ByteSet =>
      ByteSet.fromSorted(this.alphabet.members.filter((byte) => ((mask >> CONTEXT_OF[byte]) & 1) === 1));
    const terms = Array.from(groups, ([after, before]) => [within(after), within(before)])
      .filter(([after, before]) => after.size > 0 && before.size > 0)
      .map(([after, before]) => this.and(this.mark(after), this.mark(before), -1));
    return terms.length > 0 ? terms.reduce((a, b) => this.or(a, b)) : this.fail().bitmap;
  }

  private mark(set: ByteSet): number {
    if (set.size === this.alphabet.size) return ONES;
    const key = set.members.join();
    const known = this.known.get(key);
    if (known !== undefined) return known;
    const opposite = this.passes.findIndex(
      (pass) => pass.set?.size === this.alphabet.size - set.size && !pass.set.intersects(set),
    );
    if (opposite >= 0) return this.pass("not", opposite + 1, opposite + 1, 0);
    return this.add(key, { kind: "mark", first: ONES, second: ONES, shift: 0, set, word: 0 });
  }

  private string(word: number, count: number): number {
    const key = `string ${word} ${count}`;
    const pass: Pass = { kind: "string", first: ONES, second: ONES, shift: count, set: undefined, word };
    return this.known.get(key) ?? this.add(key, pass);
  }

  private and(first: number, second: number, shift: number): number {
    if (second === ONES) return first;
    return first === ONES && shift === 0 ? second : this.pass("and", first, second, shift);
  }

  private or(first: number, second: number): number {
    return first === ONES || second === ONES ? ONES : this.pass("or", first, second, 0);
  }

  private pass(kind: Pass["kind"], first: number, second: number, shift: number): number {
    const key = `${kind} ${first} ${second} ${shift}`;
    return this.known.get(key) ?? this.add(key, { kind, first, second, shift, set: undefined, word: 0 });
  }

  private add(key: string, pass: Pass): number {
    if (this.passes.length === MAX_PASSES || pass.shift > MAX_SHIFT) return this.fail().bitmap;
    this.known.set(key, this.passes.push(pass));
    return this.passes.length;
  }

  private fail(): Rest {
    this.failed = true;
    return END;
  }
}
