import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { concat, EMPTY, type Node, union } from "../lowering/byte-tree.js";
import { expandItems, isGap, lastSets, MAX_STEPS } from "./paths.js";
import { guessShare, type Token, tokenOf } from "./token.js";

/**
 * Something that no match can do without: every match begins with a match of `prefix`, and where that ends, one of
 * the tokens occurs. A factor may admit too much, never too little.
 */
export interface Factor {
  readonly tokens: readonly Token[];
  readonly prefix: Node;
  /** Whether the tokens are the whole pattern, in order of preference, so that nothing is left to verify. */
  readonly exact: boolean;
  /** The share of positions at which a token occurs, guessed from byte frequencies. */
  readonly share: number;
}

/** Bounds planning on patterns with very many gaps. */
const MAX_CUTS = 24;
/** Beyond this many tokens, looking for redundant ones costs more than it saves. */
const MAX_COMPARED = 64;

/**
 * The factors of `root`: one at its start, one after each gap, and those inside the gaps. Splitting at gaps is what
 * pulls wildcards up: the sides become rivals, and only the cheapest is looked up.
 */
export function findFactors(root: Node, corpus: CorpusIndex, deep: boolean): Factor[] {
  const factors = factorsWithin(root, corpus, deep);
  const [whole] = factors;
  if (root.minLength > 0 && whole.tokens.every(({ matchLength }) => matchLength >= 0))
    factors[0] = { ...whole, exact: true };
  return factors.map((factor) => (factor.exact ? factor : withoutRedundantTokens(factor, corpus)));
}

/** The only factor of a pattern that is a plain string, without the work of `findFactors`. Its share is not guessed. */
export function literalFactor(root: Node): Factor | undefined {
  if (root.kind !== "concat" || root.minLength === 0 || root.maxLength > MAX_STEPS) return undefined;
  const sets: ByteSet[] = [];
  for (const item of root.items) {
    if (item.kind !== "byte" || item.set.size > 1) return undefined;
    sets.push(item.set);
  }
  return { tokens: [{ sets, before: 0, matchLength: sets.length }], prefix: EMPTY, exact: true, share: 0 };
}

function factorOf(tokens: readonly Token[], prefix: Node, corpus: CorpusIndex): Factor {
  const { frequencies } = corpus.statistics;
  const share = tokens.reduce((sum, token) => sum + guessShare(token, frequencies), 0);
  return { tokens, prefix, exact: false, share };
}

function factorsWithin(node: Node, corpus: CorpusIndex, deep: boolean): Factor[] {
  const items = node.kind === "concat" ? node.items : [node];
  const cutAt = (cut: number): Factor => {
    const leading = cut === 0 ? [] : lastSets(items[cut - 1]);
    const tokens = expandItems(items, cut, deep).map((path) => tokenOf(path, leading, corpus));
    return factorOf(
      tokens.filter((token) => token !== undefined),
      cut === 0 ? EMPTY : concat(items.slice(0, cut)),
      corpus,
    );
  };
  const factors = [cutAt(0)];
  for (let at = 0; at < items.length && factors.length < MAX_CUTS; at++) {
    if (!isGap(items[at])) continue;
    for (const inner of factorsInGap(items[at], corpus, deep)) {
      factors.push({ ...inner, prefix: concat([...items.slice(0, at), inner.prefix]) });
    }
    if (at + 1 < items.length) factors.push(cutAt(at + 1));
  }
  return factors;
}

function factorsInGap(gap: Node, corpus: CorpusIndex, deep: boolean): Factor[] {
  if (gap.kind === "repeat")
    return gap.min > 0 && isGap(gap.body) && gap.body.kind !== "wide" ? factorsWithin(gap.body, corpus, deep) : [];
  if (gap.kind !== "union") return [];
  const rarest = gap.options.map((option) =>
    factorsWithin(option, corpus, deep).reduce((best, factor) => (factor.share < best.share ? factor : best)),
  );
  return [
    factorOf(
      rarest.flatMap(({ tokens }) => tokens),
      union(rarest.map(({ prefix }) => prefix)),
      corpus,
    ),
  ];
}

/** Where matches are verified anyway, a token adds nothing to another that it begins with. */
function withoutRedundantTokens(factor: Factor, corpus: CorpusIndex): Factor {
  if (factor.tokens.length === 1 || factor.tokens.length > MAX_COMPARED) return factor;
  const kept: Token[] = [];
  for (const token of factor.tokens.toSorted((a, b) => a.sets.length - b.sets.length)) {
    const covers = ({ sets, before }: Token): boolean =>
      before === token.before && sets.every((set, at) => set === token.sets[at]);
    if (!kept.some(covers)) kept.push(token);
  }
  return kept.length === factor.tokens.length ? factor : factorOf(kept, factor.prefix, corpus);
}

/** How far the tokens reach: bytes before an occurrence's position, and from it on. */
export function reachOf(tokens: readonly Token[]): { before: number; after: number } {
  let before = 0;
  let after = 0;
  for (const token of tokens) {
    before = Math.max(before, token.before);
    after = Math.max(after, token.sets.length - token.before);
  }
  return { before, after };
}
