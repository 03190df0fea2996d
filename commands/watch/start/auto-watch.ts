/** For PULLSTAR_AUTO_WATCH: a search of a large repository leaves a watcher behind. */
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { statusOf } from "../../../construct/records/stamp-check.js";
import { realPath } from "../../../construct/sources/file-names.js";
import { Walker } from "../../../construct/sources/walker.js";
import { TreeStore } from "../../../search/live/following/tree-store.js";
import { findSocket } from "../wire/sockets.js";
import { spawnWatcher } from "./spawn-watcher.js";

/** A scan of less takes about as long as starting Node. */
const LARGE_FILES = 1000;
const LARGE_BYTES = 20e6;
const IDLE_MS = 4 * 3_600_000;
/** A watcher that failed is not tried again sooner. */
const RETRY_MS = 60_000;
const REPOSITORY_NAMES = [".git", ".jj", ".hg", ".svn"];

/** For the first of `paths` that exists. It never fails, and says nothing. */
export function autoWatch(paths: readonly string[]): void {
  try {
    const root = repositoryOf(realPath(paths.find((path) => existsSync(path)) ?? "."));
    if (root === undefined || findSocket([root]) !== undefined || !isLarge(root)) return;
    const store = new TreeStore(root);
    const log = statSync(store.log, { throwIfNoEntry: false });
    const hasFailed =
      log !== undefined && Date.now() - log.mtimeMs < RETRY_MS && !existsSync(store.buildOptions({}).output);
    if (hasFailed) return;
    spawnWatcher(store.create(), { root, options: {}, idleMs: IDLE_MS, background: true }, false).on("error", () => {});
  } catch {
    // The search has been answered, and that is what was asked for.
  }
}

function repositoryOf(place: string): string | undefined {
  if (REPOSITORY_NAMES.some((name) => existsSync(join(place, name)))) return place;
  return dirname(place) === place ? undefined : repositoryOf(dirname(place));
}

function isLarge(root: string): boolean {
  const walker = new Walker(root, {});
  let [files, bytes] = [0, 0];
  for (const { path } of walker.files("")) {
    bytes += statusOf(walker.locate(path), false)?.size ?? 0;
    if (++files >= LARGE_FILES || bytes >= LARGE_BYTES) return true;
  }
  return false;
}
