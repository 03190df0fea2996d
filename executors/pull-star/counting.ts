import type { Extent } from "../../ds-lib/corpus/corpus-index.js";
import { findFactors } from "../factors/factors.js";
import type { Token } from "../factors/token.js";
import type { Query } from "../query/query.js";
import { FactorLookup } from "./factor-lookup.js";
import { locateToken } from "./occurrences.js";
import { leastScanCost } from "./planner.js";
import { interiorOf, visitOccurrences } from "./seams.js";

/** Telling whether tokens can collide takes quadratic time in their number. */
const MAX_TOKENS = 32;

/**
 * Counts matches from cursor sizes, without locating them. That is right when each occurrence of a token is a match
 * of its own; otherwise, or if the index is no quicker than a scan, the result is undefined.
 */
export function countByCursors(query: Query): number | undefined {
  const { corpus, root, from, to } = query;
  if (root.maxLength === Infinity) return undefined;
  const [factor] = findFactors(root, corpus, false);
  if (!factor.exact || factor.tokens.length > MAX_TOKENS || canCollide(factor.tokens, query)) return undefined;

  const extents = corpus.extents.filter(({ start, end }) => start < to && end > from);
  if (extents.some(({ segment, start, end }) => start < from || end > to || end - start !== segment.index.length))
    return undefined;
  let count = 0;
  let lookup: FactorLookup | undefined;
  for (const extent of extents) {
    const { index } = extent.segment;
    if (index.cursors === undefined) return undefined;
    // Only the hits that stop short of their token's end are located.
    lookup ??= new FactorLookup(query, factor, {
      ...index.costs,
      locate: 0,
      seek: index.costs.locate + index.costs.seek,
    });
    const found = lookup.inSegment(extent.segment, leastScanCost(index.costs, index.length));
    if (found === undefined) return undefined;
    for (const [number, token] of lookup.tokens.entries()) {
      for (const hits of found.hits[number]) {
        const whole = hits.to - hits.from === token.sets.length;
        count += whole ? hits.count : locateToken(query, index, token, hits, new Uint32Array(hits.count), 0);
      }
    }
    count += countAcrossSeams(query, extent, factor.tokens);
  }
  return count;
}

function countAcrossSeams({ corpus }: Query, extent: Extent, tokens: readonly Token[]): number {
  let count = 0;
  const visit = (position: number, number: number): void => {
    const { before, sets } = tokens[number];
    if (position - before < extent.start || position - before + sets.length > extent.end) count++;
  };
  const [first, last] = interiorOf(corpus, extent, tokens);
  visitOccurrences(corpus, tokens, extent.start, first, visit);
  visitOccurrences(corpus, tokens, last, extent.end, visit);
  return count;
}

/** Whether two occurrences might make only one match: by sharing a start or, for leftmost, by overlapping. */
function canCollide(tokens: readonly Token[], { report }: Query): boolean {
  return tokens.some((first, one) =>
    tokens.some((second, other) => {
      if (report === "all" && first.matchLength !== second.matchLength) return false;
      const shifts = report === "leftmost" ? first.matchLength : 1;
      for (let shift = one === other ? 1 : 0; shift < shifts; shift++) {
        const skew = shift + first.before - second.before;
        if (second.sets.every((set, at) => first.sets[at + skew]?.intersects(set) ?? true)) return true;
      }
      return false;
    }),
  );
}
