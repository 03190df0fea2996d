/** A process that builds or updates a watcher's index, so that its memory is given back and it holds up no search. */
import { constructInTurn } from "../../search/live/following/tree-follower.js";
import type { IndexerReport, IndexerTask } from "./indexing.js";

function report(message: IndexerReport): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

async function build({ root, options }: IndexerTask, signal: AbortSignal): Promise<IndexerReport> {
  try {
    const onNotice = (notice: IndexerReport["notice"]) => void report({ notice });
    const onProgress = (progress: IndexerReport["progress"]) => void report({ progress });
    return { result: await constructInTurn(root, { ...options, signal, onNotice, onProgress }) };
  } catch (error) {
    return { failure: (error as Error).message };
  }
}

const controller = new AbortController();
process.on("disconnect", () => controller.abort());
process.once("message", (task: IndexerTask) => {
  void build(task, controller.signal)
    .then(report)
    .then(() => process.exit());
});
