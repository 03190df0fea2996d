import type { ChildProcess } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { builtPath } from "../../../ds-lib/built-files.js";
import type { TreeStore } from "../../../search/live/following/tree-store.js";

/** Starts watcher.worker.ts in a session of its own. If `attended`, it reports to this process until that disconnects. */
export function spawnWatcher(store: TreeStore, settings: object, attended: boolean): ChildProcess {
  const log = openSync(store.log, "a", 0o600);
  try {
    const args = [builtPath("workers/watcher.cjs"), JSON.stringify(settings)];
    const child = process.getBuiltinModule("node:child_process").spawn(process.execPath, args, {
      cwd: "/",
      detached: true,
      stdio: ["ignore", "ignore", log, attended ? "ipc" : "ignore"],
    });
    child.unref();
    return child;
  } finally {
    closeSync(log);
  }
}
