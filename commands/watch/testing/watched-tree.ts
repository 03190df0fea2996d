/** A scratch tree with a real watcher, and the means to search it with and without. */
import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { scratch, writeFiles } from "../../../construct/testing/scratch.js";
import { builtPath } from "../../../ds-lib/built-files.js";
import { keyOf, SOCKET_SUFFIX } from "../../../search/live/following/store.js";
import { callSearch } from "../calls.js";
import type { WatcherStatus } from "../wire/messages.js";

export class WatchedTree {
  /** Holds the tree, the cache and the user's settings. */
  readonly home = scratch();
  readonly root = join(this.home, "tree");
  readonly env: NodeJS.ProcessEnv;
  readonly socket: string;

  constructor(files: Record<string, string>, cacheName = "cache") {
    const XDG_CACHE_HOME = join(this.home, cacheName);
    this.env = { PATH: process.env.PATH, HOME: this.home, XDG_CACHE_HOME, GIT_CONFIG_SYSTEM: "/dev/null" };
    this.socket = join(XDG_CACHE_HOME, "pullstar", keyOf(this.root) + SOCKET_SUFFIX);
    writeFiles(this.root, files);
    onTestFinished(() => void this.run(["pullstar", "watch", "--stop", this.root], this.home));
  }

  commandLine([name, ...args]: readonly string[]): [string, string[]] {
    return [process.execPath, [builtPath(`bin/${name}.cjs`), ...args]];
  }

  run(command: readonly string[], cwd = this.root, env: NodeJS.ProcessEnv = {}): SpawnSyncReturns<string> {
    const stdio = ["ignore", "pipe", "pipe"] as ["ignore", "pipe", "pipe"];
    const options = { cwd, env: { ...this.env, ...env }, stdio, timeout: 60_000, maxBuffer: 1 << 28 };
    return spawnSync(...this.commandLine(command), { ...options, encoding: "utf8" });
  }

  watch(...flags: string[]): this {
    const { status, stderr } = this.run(["pullstar", "watch", ...flags]);
    expect(status, stderr).toBe(0);
    return this;
  }

  get status(): WatcherStatus {
    return JSON.parse(this.run(["pullstar", "watch", "--status", "--json"]).stdout);
  }

  /** Waits until the status passes the test. */
  async until(test: (status: WatcherStatus) => boolean): Promise<void> {
    await expect.poll(() => test(this.status), { interval: 500, timeout: 60_000 }).toBe(true);
  }

  /** Searches as `rg`. */
  ask(args: readonly string[], directory = this.root): ReturnType<typeof callSearch> {
    return callSearch(this.socket, directory, { name: "rg", args, env: this.env });
  }
}
