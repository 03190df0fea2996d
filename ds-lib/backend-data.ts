/** What the container records about a back end. */

/** The settings that shape an index. A back end reads those that it lists in `defaults`. */
export interface Tuning {
  /** Gram length. */
  readonly k?: number;
  /** One position in this many is stored. */
  readonly sampleRate?: number;
}

/** What a back end stores for one segment: named arrays, and a few named numbers. */
export interface Stored<Content> {
  readonly parts: Readonly<Record<string, Content>>;
  readonly numbers: Readonly<Record<string, number>>;
}

export type BackendName = "st" | "cst" | "sa" | "sa-lcp" | "kgram" | "csa" | "sketch" | "runs";
