/** A watcher in the background. Its argument is its settings, and its standard error is its log. */
import { fstatSync, ftruncateSync } from "node:fs";
import { STDERR, writeAll } from "../cli/descriptors.js";
import type { IndexerReport } from "./indexing.js";
import { stopOnSignals, Watcher } from "./watcher.js";

const MAX_LOG_BYTES = 1 << 20;

function log(line: string): void {
  try {
    if (fstatSync(STDERR).size > MAX_LOG_BYTES) ftruncateSync(STDERR);
    writeAll(STDERR, Buffer.from(`${new Date().toISOString()} ${line}\n`));
  } catch {
    // A full disk is no reason to stop answering.
  }
}

/** To the command that started it, while that waits. */
function tell(report: IndexerReport): Promise<unknown> {
  return new Promise((resolve) => (process.connected ? process.send?.(report, resolve) : resolve(undefined)));
}

const watcher = new Watcher(JSON.parse(process.argv[2]), {
  log,
  onReport(report) {
    if (report.notice?.kind === "warning") log(report.notice.message);
    if (report.notice !== undefined) void tell(report);
  },
});
stopOnSignals(watcher);
watcher.run().then(
  () => process.exit(0),
  (error: Error) => tell({ failure: error.message }).then(() => process.exit(2)),
);
