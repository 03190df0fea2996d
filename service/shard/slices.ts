import type { Manifest } from "../../ds-lib/container/format.js";

/** The matches that start at corpus positions [from, to) are one shard's. */
export interface Slice {
  readonly from: number;
  readonly to: number;
}

/**
 * A cut inside a segment makes both of its shards hold it and look it up, so a cut moves to the edge of an extent if
 * that is at most this share of a slice away.
 */
const MAX_SHIFT = 0.25;

/** Cuts the corpus into `count` slices of about equal length. In a tiny corpus some are empty. */
export function cutSlices({ extents }: Pick<Manifest, "extents">, count: number): Slice[] {
  const edges = [0];
  for (const [, , length] of extents) edges.push(edges[edges.length - 1] + length);
  const width = edges[edges.length - 1] / count;
  const cuts = Array.from({ length: count + 1 }, (_, number) => {
    const even = Math.round(number * width);
    const edge = edges.reduce((best, each) => (Math.abs(each - even) < Math.abs(best - even) ? each : best));
    return Math.abs(edge - even) <= MAX_SHIFT * width ? edge : even;
  });
  return cuts.slice(1).map((to, number) => ({ from: cuts[number], to }));
}

/** The numbers of the segments that hold some of the slice's text. */
export function segmentsOf({ extents }: Pick<Manifest, "extents">, { from, to }: Slice): Set<number> {
  const segments = new Set<number>();
  let start = 0;
  for (const [segment, , length] of extents) {
    if (Math.max(start, from) < Math.min(start + length, to)) segments.add(segment);
    start += length;
  }
  return segments;
}
