import { lstatSync, type Stats, statSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { builtPath } from "../../ds-lib/built-files.js";
import { joinPath, systemPath } from "../sources/file-names.js";
import { matchesStamp, STAMP_FIELDS } from "../sources/stamp.js";
import { EntryFlag, type Range, type SourceTable } from "./source-table.js";

const UNCHECKED = 0;
const MATCHES = 1;
const DIFFERS = 2;

/** A thread takes as long to start as about 8,000 files take to check. */
const MIN_SHARED_ENTRIES = 16_000;
const MISSING_IS_FINE = { throwIfNoEntry: false } as const;

export interface StampJob {
  readonly base: string;
  readonly range: Range;
  /** One for each entry of the range, in shared memory. */
  readonly verdicts: Uint8Array;
}

/** The status of the file at `path`, or undefined if it cannot be had. Only a named link is followed. */
export function statusOf(path: string, named: boolean): Stats | undefined {
  try {
    return (named ? statSync : lstatSync)(systemPath(path), MISSING_IS_FINE);
  } catch {
    return undefined;
  }
}

/** Fills in verdicts from one end of the range (`step` is 1 or -1), until it meets those of the other thread. */
export function checkStamps(table: SourceTable, { base, range, verdicts }: StampJob, step: number): void {
  const stamps = table.stamps(...range);
  for (let at = step > 0 ? 0 : verdicts.length - 1; at >= 0 && at < verdicts.length; at += step) {
    if (Atomics.load(verdicts, at) !== UNCHECKED) return;
    const entry = range[0] + at;
    const stats = statusOf(joinPath(base, table.path(entry)), (table.flags(entry) & EntryFlag.named) !== 0);
    Atomics.store(verdicts, at, stats && matchesStamp(stats, stamps, at * STAMP_FIELDS) ? MATCHES : DIFFERS);
  }
}

/**
 * Compares stamps with the files. In a large tree a worker starts at once from the far end, and `finish` works
 * towards it. Nobody waits for the worker, so one that is slow or fails costs only time.
 */
export class StampCheck {
  private readonly job: StampJob;
  private readonly worker: Worker | undefined;

  constructor(
    private readonly table: SourceTable,
    base: string,
    range: Range,
  ) {
    this.job = { base, range, verdicts: new Uint8Array(new SharedArrayBuffer(range[1] - range[0])) };
    if (this.job.verdicts.length < MIN_SHARED_ENTRIES) return;
    const parts = [table.paths, table.entries, table.stampPart].map((part) => part.loaded().bytes);
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const workerData = { job: this.job, parts };
    this.worker = new Worker(builtPath("construct/records/stamp-worker.js"), { workerData, execArgv: [] });
    this.worker.on("error", () => {}).unref();
  }

  /** Gives a test of whether an entry of the range matches its stamp. */
  finish(): (entry: number) => boolean {
    const { range, verdicts } = this.job;
    checkStamps(this.table, this.job, 1);
    this.cancel();
    return (entry) => verdicts[entry - range[0]] === MATCHES;
  }

  cancel(): void {
    void this.worker?.terminate();
  }
}
