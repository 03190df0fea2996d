/** The level that a filter of grams adds: it tells where a match may be, though not where one is. */
import type { ByteSet } from "../byte-set.js";

/** Strings that every match contains, with ASCII letters in either case. A query may admit too much, never too little. */
export type GramQuery =
  /** Not empty. */
  | { readonly kind: "string"; readonly bytes: Uint8Array }
  /** Both have at least one part. */
  | { readonly kind: "and" | "or"; readonly parts: readonly GramQuery[] };

/** What bounds the distance between the strings of one match. */
export interface MatchBounds {
  readonly maxLength: number;
  /** Every byte that a match can contain. */
  readonly bytes: ByteSet;
}

export interface GramIndex {
  /**
   * Ranges of the segment, as start, end, start, end and so on, ascending and apart. A match that lies within the
   * segment and within `bounds`, and satisfies `query`, has at least one byte in them.
   */
  select(query: GramQuery, bounds: MatchBounds): number[];
}

/** The small letter for an ASCII capital, else `byte`. */
export function foldCase(byte: number): number {
  return byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte;
}
