/** Regular patterns that match wherever a given pattern does, and keep what its lookaround and references require. */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { defeatsAutomata } from "../lowering/regular.js";
import { type CharSet, clip, MAX_CODE_POINT, sizeOf, spelled } from "../syntax/char-set.js";
import { mapChildren, nodesOf, someNode } from "../syntax/map-leaves.js";
import { choice, EMPTY_SYNTAX, type Folding, type Syntax, type SyntaxOf, sequence } from "../syntax/syntax-tree.js";
import { foldCase } from "../syntax/unicode.js";

/**
 * For each match of the original there is one of `syntax`. It starts a match of `behind` before the original's, or
 * else at most a match of `skipped` after it. A relaxation may admit too much, never too little.
 */
export interface Relaxation {
  readonly syntax: Syntax;
  readonly behind: Syntax;
  readonly skipped?: Syntax;
}

interface Relaxed extends Relaxation {
  /** It covers only the beginning of what it stands for, so nothing may be put after it. */
  readonly open: boolean;
}

/** Each relaxation is planned, so only the first few lookarounds get their own. */
const MAX_LOOKS = 8;
/** A repeated class of no more members is always spelled out, as the quotes in `(["']).*?\1` are. */
const FEW_MEMBERS = 4;

const NO_TEXT: Relaxed = { syntax: EMPTY_SYNTAX, behind: EMPTY_SYNTAX, open: false };
const ANY_TEXT: Relaxed = { ...NO_TEXT, open: true };

/** The first two characters of every emoji sequence. */
const EMOJI_START: Syntax = sequence([
  { kind: "chars", set: [...spelled("##**09"), 0xa9, 0x1ffff] },
  { kind: "chars", set: [0x200d, 0x200d, 0xfe0f, 0xfe0f, 0x1f1e6, 0x1f1ff, 0x1f3fb, 0x1f3ff, 0xe0020, 0xe007f] },
]);

/** Any one of them will do; they differ in what they cost. */
export function relaxationsOf(syntax: Syntax, corpus: CorpusIndex): Relaxation[] {
  const relax = (items: readonly Syntax[], whole = syntax): Relaxed =>
    new Relaxer(whole, corpus).relax(sequence(items), true, true);
  const items = rowOf(syntax, true);
  const all: Relaxation[] = [relax([syntax])];
  let looks = 0;
  for (const [at, item] of items.entries()) {
    if (item.kind !== "look" || item.negated || ++looks > MAX_LOOKS) continue;
    const before = items.slice(0, at);
    if (!item.behind) {
      if (at + 1 < items.length) all.push(relax([...before, item]));
    } else if (!before.every(isZeroWidth)) {
      const skipped = new Relaxer(syntax, corpus).relax(sequence(before), false, false);
      if (!skipped.open) all.push({ ...relax([item]), skipped: skipped.syntax });
    } else if (before.some(isLookbehind)) all.push(relax(items.filter((each) => each === item || !isLookbehind(each))));
  }
  const variants = byRepeatedCharacter(syntax).map((variant) => relax([variant], variant));
  if (variants.length > 0) all[variants.length <= FEW_MEMBERS ? 0 : all.length] = joined(variants);
  return all;
}

/** The things that `syntax` matches one after another. */
function rowOf(syntax: Syntax, throughGroups: boolean): Syntax[] {
  if (syntax.kind === "concat") return syntax.items.flatMap((item) => rowOf(item, throughGroups));
  const holdsLook = throughGroups && syntax.kind === "group" && someNode(syntax, ({ kind }) => kind === "look");
  return holdsLook ? rowOf(syntax.body, true) : [syntax];
}

function isZeroWidth({ kind }: Syntax): boolean {
  return kind === "look" || kind === "assert" || kind === "marker";
}

function isLookbehind(node: Syntax): boolean {
  return node.kind === "look" && node.behind && !node.negated;
}

function joined(options: readonly Relaxed[]): Relaxed {
  const behind = options.every((each) => each.behind === EMPTY_SYNTAX)
    ? EMPTY_SYNTAX
    : choice(options.map((each) => each.behind));
  return { syntax: choice(options.map(({ syntax }) => syntax)), behind, open: options.some(({ open }) => open) };
}

/** If a group of one character is referred to, the pattern once for each that it can be: `(\w)\1` is `aa|bb|…`. */
function byRepeatedCharacter(syntax: Syntax): Syntax[] {
  const items = rowOf(syntax, false);
  for (const [at, group] of items.entries()) {
    if (group.kind !== "group") continue;
    const set = charactersOf(group.body);
    const refers = (node: Syntax): boolean => node.kind === "backreference" && node.numbers.includes(group.number);
    if (
      set === undefined ||
      !items.slice(at + 1, sizeOf(set) <= FEW_MEMBERS ? undefined : at + 2).some((item) => someNode(item, refers))
    )
      continue;
    const ascii = clip(set, 0, 0x7f);
    const sets = [clip(set, 0x80, MAX_CODE_POINT)].filter(({ length }) => length > 0);
    for (let range = 0; range < ascii.length; range += 2) {
      for (let code = ascii[range]; code <= ascii[range + 1]; code++) sets.push([code, code]);
    }
    return sets.map((each) => sequence(items.with(at, { ...group, body: { kind: "chars", set: each } })));
  }
  return [];
}

function charactersOf(node: Syntax): CharSet | undefined {
  if (node.kind === "chars") return node.unit === undefined ? node.set : undefined;
  const texts = node.kind === "union" ? node.options.map((each) => (each.kind === "text" ? each.text : "")) : [""];
  return texts.every(({ length }) => length === 1) ? spelled(texts.map((text) => text + text).join("")) : undefined;
}

class Relaxer {
  private readonly groups: readonly SyntaxOf<"group">[];
  private readonly halves: boolean;
  /** The groups that are sure to be set at the place that has been reached. */
  private readonly settled: number[] = [];
  private lookbehinds = 0;

  constructor(
    whole: Syntax,
    private readonly corpus: CorpusIndex,
  ) {
    this.groups = nodesOf(whole, "group");
    this.halves = someNode(
      whole,
      (node) => node.kind === "chars" && node.unit === "utf16" && defeatsAutomata(node, corpus),
    );
  }

  /** If `node` comes `first` or `last`, it may take in what a lookbehind or a lookahead at that end sees. */
  relax(node: Syntax, first: boolean, last: boolean): Relaxed {
    switch (node.kind) {
      case "text":
        return { ...NO_TEXT, syntax: node };
      case "chars":
        if (!defeatsAutomata(node, this.corpus)) return { ...NO_TEXT, syntax: node };
        // The first half of a character takes all of it, and leaves nothing for the second.
        return node.unit === "byte" ? ANY_TEXT : { ...NO_TEXT, syntax: optional({ kind: "chars", set: node.set }) };
      case "assert":
        return defeatsAutomata(node, this.corpus) || (this.halves && node.assertion === "not-word-boundary")
          ? NO_TEXT
          : { ...NO_TEXT, syntax: node };
      case "concat":
        return this.relaxRow(rowOf(node, false), first, last);
      case "union":
        return joined(node.options.map((option) => this.perhaps(() => this.relax(option, first, last))));
      case "repeat": {
        const { body, min, greedy } = node;
        // That a match starts is all that matters, so the end is cut as short as can be.
        const max = last ? min : node.max;
        if (max === 0) return NO_TEXT;
        const relaxBody = (): Relaxed => this.relax(body, false, false);
        const inner = min === 0 ? this.perhaps(relaxBody) : relaxBody();
        if (inner.open) return min === 0 ? ANY_TEXT : inner;
        return { ...NO_TEXT, syntax: { kind: "repeat", body: inner.syntax, min, max, greedy } };
      }
      case "group": {
        const inner = this.relax(node.body, first, last);
        if (this.lookbehinds === 0) this.settled.push(node.number);
        return inner;
      }
      case "atomic":
        return this.relax(node.body, first, last);
      case "look":
        return this.relaxLook(node, first, last);
      case "backreference":
        return this.relaxReference(node);
      case "emoji":
        return { ...ANY_TEXT, syntax: EMOJI_START };
      case "marker":
        return NO_TEXT;
    }
  }

  /** Groups that `task` passes may not be set afterwards. */
  private perhaps(task: () => Relaxed): Relaxed {
    const { length } = this.settled;
    const relaxed = task();
    this.settled.length = length;
    return relaxed;
  }

  private relaxRow(row: readonly Syntax[], first: boolean, last: boolean): Relaxed {
    const items = [...row];
    // Tests of one place can come in any order. Moving one that refers to a group might put it before that group.
    const movable = (item: Syntax): boolean =>
      !someNode(item, ({ kind }) => kind === "group" || kind === "backreference");
    const behind = first ? items.findIndex((item) => !isZeroWidth(item) || isLookbehind(item)) : -1;
    if (behind > 0 && isLookbehind(items[behind])) items.unshift(...items.splice(behind, 1));
    const ahead = last
      ? items.findLastIndex((item) => !isZeroWidth(item) || (item.kind === "look" && !item.behind && !item.negated))
      : -1;
    if (ahead >= 0 && items[ahead].kind === "look" && movable(items[ahead])) items.push(...items.splice(ahead, 1));

    const parts: Relaxed[] = [];
    for (let at = 0; at < items.length && !parts.at(-1)?.open; at++) {
      parts.push(this.relax(items[at], first && at === 0, last && at === items.length - 1));
    }
    return {
      syntax: sequence(parts.map(({ syntax }) => syntax)),
      behind: (parts[0] ?? NO_TEXT).behind,
      open: parts.at(-1)?.open === true,
    };
  }

  private relaxLook({ behind, negated, body }: SyntaxOf<"look">, first: boolean, last: boolean): Relaxed {
    if (negated) return NO_TEXT;
    if (!behind) return last ? this.relax(body, first, true) : NO_TEXT;
    if (!first) return NO_TEXT;
    this.lookbehinds++;
    const { syntax, open } = this.relax(body, false, false);
    this.lookbehinds--;
    return open ? NO_TEXT : { syntax, behind: this.halves ? optional(syntax) : syntax, open };
  }

  private relaxReference({ numbers, folding, unset }: SyntaxOf<"backreference">): Relaxed {
    const bodies = this.groups.filter(({ number }) => numbers.includes(number)).map(({ body }) => body);
    if (bodies.some((body) => someNode(body, ({ kind }) => kind === "backreference"))) return ANY_TEXT;
    const copy = this.perhaps(() => this.relax(choice(bodies.map((body) => textOf(body, folding))), false, false));
    const isSet = unset === "fails" || numbers.some((number) => this.settled.includes(number));
    return isSet ? copy : { ...copy, syntax: optional(copy.syntax) };
  }
}

function optional(body: Syntax): Syntax {
  return { kind: "repeat", body, min: 0, max: 1, greedy: true };
}

/** What the text of a match of `node` looks like when it comes again, in other surroundings. */
function textOf(node: Syntax, folding: Folding | undefined): Syntax {
  if (isZeroWidth(node)) return EMPTY_SYNTAX;
  if (folding !== undefined && node.kind === "chars") return { ...node, set: foldCase(node.set, folding) };
  if (folding === undefined || node.kind !== "text") return mapChildren(node, (child) => textOf(child, folding));
  const codes = Array.from(node.text, (char) => char.codePointAt(0) as number);
  return sequence(codes.map((code) => ({ kind: "chars", set: foldCase([code, code], folding) })));
}
