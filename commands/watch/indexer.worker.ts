/** A process that builds or updates a watcher's index, so that its memory is given back and it holds up no search. */
import { setTimeout as sleep } from "node:timers/promises";
import { construct } from "../../construct/construct.js";
import { IndexError } from "../../ds-lib/errors.js";
import type { IndexerReport, IndexerTask } from "./indexing.js";

const RETRY_MS = 500;

function report(message: IndexerReport): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

async function build({ root, options }: IndexerTask, signal: AbortSignal): Promise<IndexerReport> {
  for (;;) {
    try {
      const onNotice = (notice: IndexerReport["notice"]) => void report({ notice });
      const onProgress = (progress: IndexerReport["progress"]) => void report({ progress });
      return { result: await construct(root, { ...options, signal, onNotice, onProgress }) };
    } catch (error) {
      // A program that follows the same tree may be updating the index, or a killed watcher's indexer may be ending.
      if (!(error instanceof IndexError && error.code === "INDEX_LOCKED")) return { failure: (error as Error).message };
      await sleep(RETRY_MS);
    }
  }
}

const controller = new AbortController();
process.on("disconnect", () => controller.abort());
process.once("message", (task: IndexerTask) => {
  void build(task, controller.signal)
    .then(report)
    .then(() => process.exit());
});
