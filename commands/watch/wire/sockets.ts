/** Finding a watcher's socket, and reaching it. */
import { existsSync, lstatSync, readdirSync, realpathSync, statSync, unlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { cacheFolder, keyOf, SOCKET_SUFFIX } from "../../../search/live/following/store.js";

/** The least that a system allows, which is macOS. */
const MAX_SOCKET_PATH = 103;
const MAX_GUESSES = 3;

/** Where a command line may search, the likeliest first. The client does not parse it, and the watcher may decline. */
export function likelyPaths(args: readonly string[]): string[] {
  const words = args.filter((arg) => !arg.startsWith("-"));
  return [...words.slice(-MAX_GUESSES).reverse(), "."];
}

/** The socket for the nearest watched tree that holds one of these paths; the first path that has one decides. */
export function findSocket(paths: readonly string[]): string | undefined {
  const cache = cacheFolder();
  if (!existsSync(cache)) return undefined;
  const names = readdirSync(cache).filter((name) => name.endsWith(SOCKET_SUFFIX));
  for (const path of names.length === 0 ? [] : paths) {
    let place = existsSync(path) ? realpathSync.native(path) : "";
    for (let last = ""; place !== last; last = place, place = dirname(place)) {
      const name = keyOf(place) + SOCKET_SUFFIX;
      if (names.includes(name)) return isPrivate(cache) ? join(cache, name) : undefined;
    }
  }
  return undefined;
}

/** A request holds the client's environment, and the answer is believed. */
function isPrivate(folder: string): boolean {
  const { uid, mode } = statSync(folder);
  return uid === process.geteuid?.() && (mode & 0o077) === 0;
}

/** Calls `use`, which must bind or connect at once, with a path that is short enough for a socket's. */
export function withShortPath<Result>(socket: string, use: (path: string) => Result): Result {
  if (Buffer.byteLength(socket) <= MAX_SOCKET_PATH) return use(socket);
  const here = process.cwd();
  process.chdir(dirname(socket));
  try {
    return use(`./${basename(socket)}`);
  } finally {
    process.chdir(here);
  }
}

/** What tells one socket from another that takes its name. */
export function identityOf(socket: string): string | undefined {
  const stats = lstatSync(socket, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.mtimeMs}`;
}

/** Removes a socket that nobody listens on, unless a new watcher has taken the name since `identity` was read. */
export function removeSocket(socket: string, identity: string | undefined): void {
  try {
    if (identityOf(socket) === identity) unlinkSync(socket);
  } catch {
    // Somebody else was quicker.
  }
}
