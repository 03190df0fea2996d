/** Okapi BM25 (Robertson and Walker, 1994), with the inverse document frequency of Lucene, which is never negative. */

/** How soon more matches of a term stop counting, and how much a record's length discounts them. */
const K1 = 1.2;
const B = 0.75;

/** Of all records, selected or not. Those of several corpora add up, if they have the same terms in the same order. */
export interface TermStatistics {
  readonly records: number;
  readonly bytes: number;
  /** Per term: the records that have a match. */
  readonly holders: readonly number[];
}

/** What one corpus brings to a ranking. */
export interface Evidence {
  readonly statistics: TermStatistics;
  /** Per selected record: its bytes. */
  readonly lengths: Float64Array;
  /** Per term and selected record: the matches. */
  readonly frequencies: readonly Float64Array[];
}

export function sumStatistics(parts: readonly TermStatistics[]): TermStatistics {
  const sum = { records: 0, bytes: 0, holders: [] as number[] };
  for (const { records, bytes, holders } of parts) {
    sum.records += records;
    sum.bytes += bytes;
    for (const [term, count] of holders.entries()) sum.holders[term] = (sum.holders[term] ?? 0) + count;
  }
  return sum;
}

/** Of one corpus's selected records. `whole` is for all the corpora that are ranked together. */
export function scoresOf({ statistics, lengths, frequencies }: Evidence, whole = statistics): Float64Array {
  const { records, bytes, holders } = whole;
  const meanLength = bytes / records || 1;
  const scores = new Float64Array(lengths.length);
  for (const [term, counts] of frequencies.entries()) {
    const weight = Math.log(1 + (records - holders[term] + 0.5) / (holders[term] + 0.5));
    for (let at = 0; at < lengths.length; at++) {
      const saturation = K1 * (1 - B + (B * lengths[at]) / meanLength);
      scores[at] += (weight * counts[at] * (K1 + 1)) / (counts[at] + saturation);
    }
  }
  return scores;
}
