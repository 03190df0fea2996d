import type { CorpusIndex, Extent } from "../../../ds-lib/corpus/corpus-index.js";
import type { Segment } from "../../../ds-lib/corpus/segment.js";
import { SEPARATOR } from "../../../ds-lib/corpus/special-bytes.js";

/** Ends a piece of patch text. It equals no byte. */
const STOP = 256;

interface Piece {
  readonly bytes: Uint8Array;
  /** Strings start at this many of its first bytes. The rest is only there for them to run into. */
  readonly starts: number;
}

/**
 * The text at which the segments' counts differ from the corpus's. A segment misses the strings that run over a cut,
 * and after an update it counts dead ones. For a string of at most `reach` bytes, with a separator nowhere but at
 * its ends:
 *
 *     count in the corpus = count in the segments + the weights of its starts in the patches
 */
export class Patches {
  readonly text: Uint16Array;
  /** Ranges of starts in `text`, as from and to in turn. */
  private readonly ranges: number[] = [];
  /** The pieces before this are the corpus's view, and those from it on are the segments'. */
  private readonly firstRemoved: number;

  constructor(
    corpus: CorpusIndex,
    readonly reach: number,
  ) {
    // The first document follows a separator like any other.
    const added: Piece[] = [{ bytes: corpus.bytes(-1, reach), starts: 1 }];
    const removed: Piece[] = [];
    for (const [segment, extents] of extentsBySegment(corpus)) {
      const remove = (from: number, to: number): void => {
        if (from === to) return;
        const bytes = new Uint8Array(Math.min(segment.index.length, to + reach) - from);
        segment.index.read(from, from + bytes.length, bytes, 0);
        removed.push({ bytes, starts: to - from });
      };
      let trustedEnd = 0;
      for (const { segmentStart, start, end } of extents) {
        remove(trustedEnd, segmentStart);
        const tail = corpus.bytes(Math.max(start, end - reach), end);
        const starts = tail.length - Math.max(0, tail.lastIndexOf(SEPARATOR));
        added.push({ bytes: corpus.bytes(end - starts, end + reach), starts });
        trustedEnd = segmentStart + end - start - starts;
      }
      remove(trustedEnd, segment.index.length);
    }
    const sizeOf = (pieces: Piece[]): number => pieces.reduce((sum, { bytes }) => sum + bytes.length + 1, 0);
    this.firstRemoved = sizeOf(added);
    this.text = new Uint16Array(this.firstRemoved + sizeOf(removed));
    let at = 0;
    for (const { bytes, starts } of [...added, ...removed]) {
      this.ranges.push(at, at + starts);
      this.text.set(bytes, at);
      at += bytes.length;
      this.text[at++] = STOP;
    }
  }

  /** Those of `starts`, or of all, at which the byte `depth` further on is one that `wanted` marks with 1. */
  select(starts: readonly number[] | undefined, depth: number, wanted: Uint8Array): number[] {
    const { text, ranges } = this;
    const isWanted = (start: number): boolean => text[start + depth] !== STOP && wanted[text[start + depth]] === 1;
    if (starts !== undefined) return starts.filter(isWanted);
    const found: number[] = [];
    for (let at = 0; at < ranges.length; at += 2) {
      for (let start = ranges[at]; start < ranges[at + 1]; start++) if (isWanted(start)) found.push(start);
    }
    return found;
  }

  weigh(starts: readonly number[]): number {
    let weight = 0;
    for (const start of starts) weight += start < this.firstRemoved ? 1 : -1;
    return weight;
  }
}

/** Each segment's extents, in the segment's own order. */
export function extentsBySegment(corpus: CorpusIndex): Map<Segment, Extent[]> {
  const found = new Map(corpus.segments.map((segment) => [segment, [] as Extent[]]));
  for (const extent of corpus.extents) found.get(extent.segment)?.push(extent);
  for (const extents of found.values()) extents.sort((a, b) => a.segmentStart - b.segmentStart);
  return found;
}
