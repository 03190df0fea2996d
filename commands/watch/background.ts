/** Starting a watcher in the background, and ending one. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ConstructNotice, ConstructProgress } from "../../construct/options/options.js";
import { isRunning } from "../../construct/writing/process-identity.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { socketOf } from "../../search/live/following/store.js";
import { TreeStore } from "../../search/live/following/tree-store.js";
import { buildIdentity } from "./build-identity.js";
import { callWatcher } from "./calls.js";
import type { IndexerReport } from "./indexing.js";
import { spawnWatcher } from "./start/spawn-watcher.js";
import { PROCESS_RECORD, type WatcherSettings } from "./watcher.js";
import type { WatcherStatus } from "./wire/messages.js";

const POLL_MS = 25;
const STOP_POLLS = 120;

export interface StartEvents {
  onProgress(progress: ConstructProgress): void;
  onNotice(notice: ConstructNotice): void;
}

/** Resolves once the tree's watcher answers, whoever started it. One that is hung or of another version is replaced. */
export async function startWatcher(
  settings: WatcherSettings,
  events: StartEvents,
): Promise<WatcherStatus & { started: boolean }> {
  const store = new TreeStore(settings.root).create();
  const socket = socketOf(store.root);
  const found = await callWatcher(socket, "status");
  const isUsable = typeof found === "object" && found.version === buildIdentity(builtPath(""));
  if (found !== undefined && !isUsable) await stopWatcher(store);
  const child = isUsable ? undefined : spawnWatcher(store, settings, true);
  let failure: string | undefined;
  let running = child !== undefined;
  child?.on("message", (report: IndexerReport) => {
    failure ??= report.failure;
    if (report.notice !== undefined) events.onNotice(report.notice);
  });
  const onEnd = (): void => {
    running = false;
  };
  child?.on("error", onEnd).on("disconnect", onEnd);
  const interrupt = (): void => {
    child?.kill();
    process.kill(process.pid, "SIGINT");
  };
  process.once("SIGINT", interrupt);
  try {
    for (; ; await sleep(POLL_MS)) {
      const wasRunning = running;
      const status = await callWatcher(socket, "status");
      if (status === undefined && !wasRunning) throw new Error(failure ?? `the watcher has stopped; see ${store.log}`);
      if (typeof status !== "object") continue;
      if (status.state !== "building") return { ...status, started: status.pid === child?.pid };
      if (status.progress !== undefined) events.onProgress(status.progress);
    }
  } finally {
    process.off("SIGINT", interrupt);
    if (child?.connected) child.disconnect();
  }
}

/** Whether there was one. It is killed if it does not go when asked. */
export async function stopWatcher(store: TreeStore): Promise<boolean> {
  const socket = socketOf(store.root);
  const path = join(store.folder, PROCESS_RECORD);
  const [pid, started] = existsSync(path) ? readFileSync(path, "latin1").split(" ") : [];
  const answer = await callWatcher(socket, "stop");
  if (answer === undefined) return false;
  const lives = (): boolean => Number(pid) > 0 && isRunning(Number(pid), started);
  for (let polls = 0; polls < 2 * STOP_POLLS && lives(); polls++) {
    if (answer === "hung" || polls >= STOP_POLLS) process.kill(Number(pid), "SIGKILL");
    await sleep(POLL_MS);
  }
  if (answer === "hung") await callWatcher(socket, "status");
  return true;
}
