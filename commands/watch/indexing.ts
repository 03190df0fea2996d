import { spawn } from "node:child_process";
import { constants, setPriority } from "node:os";
import type { ConstructNotice, ConstructProgress, ConstructResult } from "../../construct/options/options.js";
import { builtPath } from "../../ds-lib/built-files.js";
import type { IndexOptions } from "../../search/live/following/tree-store.js";

export interface IndexerTask {
  readonly root: string;
  readonly options: IndexOptions;
}

/** One of these at a time. */
export interface IndexerReport {
  readonly progress?: ConstructProgress;
  readonly notice?: ConstructNotice;
  readonly result?: ConstructResult;
  readonly failure?: string;
}

interface Indexing {
  /** Whether nobody waits for it, so that it should give way to everything else. */
  readonly background: boolean;
  readonly signal: AbortSignal;
  onReport(report: IndexerReport): void;
}

/** Runs `construct` in a process of its own. */
export function runIndexer(task: IndexerTask, { background, signal, onReport }: Indexing): Promise<ConstructResult> {
  const child = spawn(process.execPath, [builtPath("workers/indexer.cjs")], {
    cwd: task.root,
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const stop = (): void => void (child.connected && child.disconnect());
  signal.addEventListener("abort", stop);
  return new Promise<ConstructResult>((resolve, reject) => {
    let last: IndexerReport = {};
    child.on("error", reject).on("message", (report: IndexerReport) => {
      last = report;
      onReport(report);
    });
    child.on("disconnect", () =>
      last.result
        ? resolve(last.result)
        : reject(new Error(last.failure ?? "the process that builds the index was ended")),
    );
    child.send(task);
    if (background && child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
  }).finally(() => signal.removeEventListener("abort", stop));
}
