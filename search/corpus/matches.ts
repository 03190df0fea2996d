type Bounds = [start: number, end: number];

export interface CaptureOffsets extends Array<Bounds | undefined> {
  readonly groups: Record<string, Bounds | undefined> | undefined;
}

/** One match. Whatever needs the text is read when it is asked for. */
export interface Match {
  /** Bytes from the start of the corpus: its documents laid end to end. */
  readonly offset: number;
  /** In bytes. */
  readonly length: number;
  readonly text: string;
  /** The name of its document: a path, a FASTA entry, or "0", "1", … for texts in memory. */
  readonly document: string;
  /** From 0. */
  readonly documentNumber: number;
  /** Bytes from the start of its document. */
  readonly documentOffset: number;
  /** The number, from 1, of the line in which it starts. */
  readonly line: number;
  /** That line, without its line end. */
  readonly lineText: string;
  /** UTF-16 units from the start of its document, if the corpus was made from strings. */
  readonly index: number | undefined;
  /** If the pattern was an array: the place in it of the first that has this match. Else 0. */
  readonly entry: number;
  /** As `[...regexp.exec(text)]`: its text, then that of each group, or undefined for one that took no part. */
  readonly captures: (string | undefined)[];
  /** The texts of the named groups. Undefined if the pattern has none. */
  readonly groups: Record<string, string | undefined> | undefined;
  /** Where each of `captures` starts and ends, counted as `offset` is. As a RegExp's `indices`, it has `groups`. */
  readonly captureOffsets: CaptureOffsets;
}

/** Matches, sorted by offset and then length. */
export interface Matches extends Iterable<Match> {
  readonly length: number;
  readonly offsets: Float64Array;
  readonly lengths: Uint32Array;
  /** Each match's `entry`. They are worked out when this is first read. */
  readonly entries: Uint32Array;
  /** Whether there are more matches than `limit` let through. */
  readonly truncated: boolean;
  /** As an array's `at`: a negative number counts from the end. */
  at(index: number): Match | undefined;
}
