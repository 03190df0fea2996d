/** Okapi BM25 (Robertson and Walker, 1994), with the inverse document frequency of Lucene, which is never negative. */

/** How soon more matches of a term stop counting, and how much a record's length discounts them. */
const K1 = 1.2;
const B = 0.75;

/** What one corpus adds to a ranking. Every corpus of a ranking has the same terms, in the same order. */
export interface Evidence {
  /** All its records, selected or not, and their bytes. */
  readonly records: number;
  readonly bytes: number;
  /** Per selected record: its bytes. */
  readonly lengths: Float64Array;
  readonly terms: readonly TermEvidence[];
}

export interface TermEvidence {
  /** The records that have a match, selected or not. */
  readonly holders: number;
  /** Per selected record: its matches. */
  readonly frequencies: Float64Array;
}

/** The scores of the selected records, one corpus after another, as if the corpora were one. */
export function scoresOf(corpora: readonly Evidence[]): Float64Array {
  const total = (amountOf: (evidence: Evidence) => number): number =>
    corpora.reduce((sum, evidence) => sum + amountOf(evidence), 0);
  const records = total((evidence) => evidence.records);
  const meanLength = total(({ bytes }) => bytes) / records || 1;
  const weights = (corpora[0]?.terms ?? []).map((_, term) => {
    const holders = total(({ terms }) => terms[term].holders);
    return Math.log(1 + (records - holders + 0.5) / (holders + 0.5));
  });
  const scores = new Float64Array(total(({ lengths }) => lengths.length));
  let first = 0;
  for (const { lengths, terms } of corpora) {
    for (const [term, { frequencies }] of terms.entries()) {
      for (let at = 0; at < lengths.length; at++) {
        const saturation = K1 * (1 - B + (B * lengths[at]) / meanLength);
        scores[first + at] += (weights[term] * frequencies[at] * (K1 + 1)) / (frequencies[at] + saturation);
      }
    }
    first += lengths.length;
  }
  return scores;
}
