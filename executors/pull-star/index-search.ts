import type { Extent } from "../../ds-lib/corpus/corpus-index.js";
import type { Segment } from "../../ds-lib/corpus/segment.js";
import { sortKeys } from "../../ds-lib/sorting/radix-sort.js";
import type { TextIndex } from "../../ds-lib/text-index/text-index.js";
import type { CandidateChecker } from "../factors/candidate-checker.js";
import { reachOf } from "../factors/factors.js";
import { residentKernelText } from "../kernel/workspace.js";
import type { Query } from "../query/query.js";
import type { FactorLookup, SegmentLookup } from "./factor-lookup.js";
import { locateHits, locateToken } from "./occurrences.js";
import { interiorOf, visitOccurrences } from "./seams.js";

/** Candidates between pauses: few enough for a consumer to work in the cache, and to stop early. */
const BATCH = 4096;
/** The same where text is read from disk, so that the cache of blocks still has it when the consumer asks. */
const COPIED_BATCH = 1024;
/** About how far a match reaches beyond its token. */
const LIKELY_RUN = 8;
/** A position in a segment of the largest size, or just past it, leaves this many bits of a key to spare. */
const MAX_TAG_BITS = 4;
/** A key buffer up to this size is kept for the next search, which saves it the page faults. */
const MAX_KEPT_KEYS = 1 << 21;

const NO_KEYS = new Uint32Array(0);
let idleKeys: Uint32Array = NO_KEYS;

/** A segment's candidates, sorted, in `keys[0, count)`. */
interface Located {
  readonly keys: Uint32Array;
  readonly count: number;
  readonly tagBits: number;
  /** If they are known to be matches: the length for each tag. */
  readonly lengths: readonly number[] | undefined;
}

/** Finds candidates through the indexes: locates a factor's hits, checks them against its tokens and sorts them. */
export class IndexSearch {
  private readonly tagBits: number;
  private readonly lengths: readonly number[] | undefined;
  /** Kept until the segment's last extent is done. */
  private readonly located = new Map<Segment, Located>();

  constructor(
    private readonly query: Query,
    private readonly lookup: FactorLookup,
    private readonly checker: CandidateChecker,
  ) {
    const lengths = lookup.tokens.map(({ matchLength }) => matchLength);
    const bits = lengths.every((length) => length === lengths[0]) ? 0 : 32 - Math.clz32(lengths.length - 1);
    const tagged = lookup.factor.exact && bits <= MAX_TAG_BITS;
    this.tagBits = tagged ? bits : 0;
    this.lengths = tagged ? lengths : undefined;
  }

  /** Checks the candidates at positions [from, to) of `extent`, pausing after each batch. */
  *search(extent: Extent, found: SegmentLookup, from: number, to: number): Generator<void> {
    const { segment } = extent;
    const { checker } = this;
    const { corpus } = this.query;
    const [first, last] = interiorOf(corpus, extent, this.lookup.tokens);
    this.checkSeam(from, Math.min(to, first));

    const located = this.located.get(segment) ?? this.locate(segment, found);
    const { keys, count, tagBits, lengths } = located;
    const copied = lengths === undefined && isCopied(segment.index);
    const base = extent.start - extent.segmentStart;
    const indexOf = (position: number): number => firstAtLeast(keys, count, (position - base) * 2 ** tagBits);
    const stretch = lengths === undefined && count > 0 ? residentKernelText(extent) : undefined;
    const end = indexOf(Math.min(to, last));
    for (let at = indexOf(Math.max(from, first)); at < end; ) {
      let next = Math.min(end, at + (copied ? COPIED_BATCH : BATCH));
      while (next < end && keys[next] >>> tagBits === keys[next - 1] >>> tagBits) next++;
      if (lengths === undefined) segment.index.prefetch?.(keys.subarray(at, next), ...this.likelyReach());
      const candidates = { keys, from: at, to: next, base, tagBits, lengths, stretch };
      if (copied) checker.checkCopied(candidates, extent);
      else checker.check(candidates);
      at = next;
      yield;
    }
    this.checkSeam(Math.max(from, last), to);

    if (corpus.extents.findLast((other) => other.segment === segment) !== extent) this.located.set(segment, located);
    else {
      this.located.delete(segment);
      if (keys.length > idleKeys.length && keys.length <= MAX_KEPT_KEYS) idleKeys = keys;
    }
  }

  /** The bytes before a candidate, and from it on, that verifying it is likely to read. */
  private likelyReach(): [before: number, after: number] {
    const { before, after } = reachOf(this.lookup.tokens);
    return [Math.max(before, Math.min(this.lookup.factor.prefix.maxLength, LIKELY_RUN) + 1), after + LIKELY_RUN];
  }

  private checkSeam(from: number, to: number): void {
    const { tagBits, lengths } = this;
    const keys: number[] = [];
    visitOccurrences(this.query.corpus, this.lookup.tokens, from, to, (position, token) => {
      keys.push(((position - from) << tagBits) | (tagBits > 0 ? token : 0));
    });
    if (keys.length === 0) return;
    this.checker.check({ keys: Uint32Array.from(keys), from: 0, to: keys.length, base: from, tagBits, lengths });
  }

  private locate({ index }: Segment, { hits }: SegmentLookup): Located {
    const { tokens } = this.lookup;
    let total = 0;
    let partial = false;
    for (let number = 0; number < hits.length; number++) {
      for (const { count, from, to } of hits[number]) {
        total += count;
        partial ||= to - from < tokens[number].sets.length;
      }
    }
    // Checking hits against their tokens first would read their text twice, and out of order.
    const unchecked = partial && isCopied(index);
    const tagBits = unchecked ? 0 : this.tagBits;
    const lengths = unchecked ? undefined : this.lengths;
    if (total === 0) return { keys: NO_KEYS, count: 0, tagBits, lengths };
    let keys = idleKeys;
    if (keys.length < total) keys = new Uint32Array(total + (total >> 2));
    else idleKeys = NO_KEYS;

    let count = 0;
    tokens.forEach((token, number) => {
      const from = count;
      for (const each of hits[number]) {
        count = unchecked
          ? locateHits(index, token, each, keys, count)
          : locateToken(this.query, index, token, each, keys, count);
      }
      if (token.before > 0 || tagBits > 0) makeKeys(keys, from, count, token.before, tagBits, tagBits > 0 ? number : 0);
    });
    sortKeys(keys, count, 32 - Math.clz32(index.length) + tagBits);
    return { keys, count, tagBits, lengths };
  }
}

/** Whether the text around candidates is copied for the kernels. A back end that prefetches is read as it expects. */
function isCopied(index: TextIndex): boolean {
  return index.prefetch === undefined && index.residentText === undefined;
}

function makeKeys(keys: Uint32Array, from: number, to: number, before: number, tagBits: number, tag: number): void {
  for (let at = from; at < to; at++) keys[at] = ((keys[at] + before) << tagBits) | tag;
}

function firstAtLeast(keys: Uint32Array, count: number, key: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
