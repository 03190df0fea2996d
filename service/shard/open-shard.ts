import { statSync } from "node:fs";
import { IndexFile } from "../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";
import type { Handlers } from "../wire/calls.js";
import type { ShardCalls } from "../wire/shard-calls.js";
import { type ShardSettings, shardHandlers } from "./shard.js";
import { segmentsOf } from "./slices.js";

export interface IdentifiedFile {
  readonly file: IndexFile;
  /** A rebuild renames a new file into place, and an update makes the file longer. Either changes this. */
  readonly identity: string;
  readonly modifiedMs: number;
  /** Whether the file ends with its manifest, which it does not while an update is being written. */
  readonly settled: boolean;
}

export function openIdentified(path: string): IdentifiedFile {
  for (;;) {
    const before = statSync(path, { throwIfNoEntry: false });
    const file = new IndexFile(path);
    const after = statSync(path, { throwIfNoEntry: false });
    if (before !== undefined && before.ino === after?.ino) {
      return {
        file,
        identity: `${after.ino}-${file.end}-${file.salt}`,
        modifiedMs: after.mtimeMs,
        settled: after.size === file.end,
      };
    }
    file.close();
  }
}

/** Preloads no more than the slice's own segments. A match that runs on into another is read from the file. */
export function openShard(file: IndexFile, settings: Omit<ShardSettings, "path">): Handlers<ShardCalls> {
  const own = settings.slice && segmentsOf(file.manifest, settings.slice);
  const corpus = corpusInFile(file, (segment) => settings.preloaded && (own?.has(segment) ?? true));
  return shardHandlers(corpus, { ...settings, path: file.path }, file);
}
