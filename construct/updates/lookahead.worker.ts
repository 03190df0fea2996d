/** A worker thread: see lookahead.ts. It reads the table through the descriptor of the thread that asked. */
import { workerData } from "node:worker_threads";
import { BlockReader } from "../../ds-lib/container/block-reader.js";
import { Part } from "../../ds-lib/container/part.js";
import { SourceTable } from "../records/source-table.js";
import { statusOf } from "../records/stamp-check.js";
import { joinPath } from "../sources/file-names.js";
import { matchesStamp, STAMP_FIELDS } from "../sources/stamp.js";
import { HEAD_START, type LookaheadJob } from "./lookahead.js";

const BATCH_ENTRIES = 1024;
const READ_BY_ALL = 0o044;

const { path, descriptor, parts, base, settled }: LookaheadJob = workerData;
const reader = new BlockReader(path, descriptor);
const table = SourceTable.of({ path, manifest: { parts }, part: (place) => Part.onDisk(reader, place) });
for (let from = HEAD_START; from < table.count; from += BATCH_ENTRIES) {
  const to = Math.min(table.count, from + BATCH_ENTRIES);
  const stamps = table.stamps(from, to);
  table.paths(from, to).forEach((name, at) => {
    const stats = table.is(from + at, "directory") ? undefined : statusOf(joinPath(base, name), false);
    if (stats && (stats.mode & READ_BY_ALL) === READ_BY_ALL && matchesStamp(stats, stamps, at * STAMP_FIELDS)) {
      Atomics.store(settled, from + at, 1);
    }
  });
}
