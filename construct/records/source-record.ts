import { dirname, relative, resolve, sep } from "node:path";
import type { IndexFile } from "../../ds-lib/container/index-file.js";
import type { ReadOptions } from "../sources/source-reader.js";
import type { WalkOptions } from "../sources/walker.js";

/** The options that decide which files are indexed and how they are read. Those left at their defaults are absent. */
export type SourceSettings = WalkOptions & ReadOptions;

/** The manifest's `source`. */
export interface SourceRecord {
  readonly kind: "file" | "directory" | "several" | "stream";
  /** The directory that all paths are relative to, as seen from the index's, so that the two can move together. */
  readonly base: string;
  readonly settings: SourceSettings;
  /** If the user chose one. */
  readonly segmentSize?: number;
}

export function sourceRecordOf(file: IndexFile): SourceRecord {
  return file.manifest.source as SourceRecord;
}

/** The absolute path of the directory that the index's source paths are relative to. It may no longer exist. */
export function sourceBase(file: IndexFile): string {
  return resolve(dirname(file.realPath), sourceRecordOf(file).base);
}

/** The arguments of `construct` that give these settings. */
export function settingsAsFlags({ hidden, ignore, binary, fasta, encoding, globs = [] }: SourceSettings): string[] {
  return [
    ...(hidden ? ["--hidden"] : []),
    ...(ignore === false ? ["--no-ignore"] : []),
    ...(binary ? ["--binary"] : []),
    ...(fasta === undefined ? [] : [fasta ? "--fasta" : "--no-fasta"]),
    ...(encoding === undefined ? [] : ["--encoding", encoding]),
    ...globs.flatMap((glob) => ["--glob", glob]),
  ];
}

/** `to` as seen from `from`, with slashes; "" if they are the same. */
export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

export function isOneFile({ kind }: SourceRecord): boolean {
  return kind === "file" || kind === "stream";
}
