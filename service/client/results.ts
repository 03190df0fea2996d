import type { Match } from "../../search/corpus/matches.js";

/** With the option `captures` it has the text and the groups too, and for an array of patterns its `entry`. */
export type RemoteMatch = Pick<Match, "offset" | "length"> &
  Partial<Pick<Match, "text" | "captures" | "groups" | "captureOffsets" | "entry">>;

/** Matches, sorted by offset and then length. */
export interface RemoteMatches extends Iterable<RemoteMatch> {
  readonly length: number;
  readonly offsets: Float64Array;
  readonly lengths: Uint32Array;
  /** Whether there are more: past `limit`, or on the next page. */
  readonly truncated: boolean;
}

export interface RemoteLine {
  readonly document: string;
  /** Its number in the document, from 1. */
  readonly line: number;
  /** Without the line end. */
  readonly text: string;
  /** Bytes to its start, from that of the whole text and from that of its document. */
  readonly offset: number;
  readonly documentOffset: number;
}

/** Matching lines, in order. */
export interface RemoteLines extends Iterable<RemoteLine> {
  readonly length: number;
  /** Whether there are more: past `limit`, or on the next page. */
  readonly truncated: boolean;
}

export interface ShardStatus {
  readonly name: string;
  /** Absent if the shard did not answer. `problem` then says why. */
  readonly info?: {
    readonly path: string;
    readonly backend: string;
    /** Changes when the index does. */
    readonly version: string;
    readonly size: number;
    readonly documents: number;
    readonly preloaded: boolean;
    readonly pid: number;
    readonly memoryBytes: number;
  };
  readonly problem?: string;
}

export interface ServiceStatus {
  /** Pullstar's version on the server. */
  readonly release: string;
  /** Whether every shard answered. */
  readonly ready: boolean;
  /** Bytes of text, and documents, in the shards that have loaded and are within reach, busy ones included. */
  readonly size: number;
  readonly documents: number;
  readonly shards: readonly ShardStatus[];
  readonly pid: number;
  readonly memoryBytes: number;
}
