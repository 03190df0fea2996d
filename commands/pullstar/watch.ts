import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { ConstructNotice } from "../../construct/options/options.js";
import { realPath } from "../../construct/sources/file-names.js";
import { formatBytes, formatTable, jsonLine, printable } from "../../ds-lib/display.js";
import { usageError } from "../../ds-lib/errors.js";
import { socketOf } from "../../search/live/following/store.js";
import { TreeStore } from "../../search/live/following/tree-store.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand } from "../cli/command.js";
import { ProgressBar } from "../cli/progress-bar.js";
import { buildFlags, buildOptionsOf } from "../construct/build-flags.js";
import { startWatcher, stopWatcher } from "../watch/background.js";
import { callWatcher } from "../watch/calls.js";
import { describeMethod, describeStatus } from "../watch/describe-status.js";
import { stopOnSignals, Watcher, type WatcherSettings } from "../watch/watcher.js";

const ACTIONS = ["status", "stop", "list", "stored", "remove", "foreground"] as const;
const HOUR_MS = 3_600_000;

export const command = defineCommand({
  name: "pullstar watch",
  summary: [
    "Indexes DIR (default: this directory), and leaves a process in the background that follows every change to it.",
    "From then on rxgrep answers at once anywhere in that tree, and is never stale. Nothing is written in the tree.",
    "The options of construct decide what is indexed, and never what a search finds.",
  ].join("\n"),
  usage: "[OPTION...] [DIR]",
  flags: {
    status: { help: "describe the watcher of DIR; the exit status is 0 only if one is running" },
    stop: { help: "stop it, and keep its index" },
    list: { help: "list the watchers that are running" },
    stored: { help: "list the indexes that are kept, with their sizes and places" },
    remove: { help: "stop the watcher of DIR, and delete its index and log" },
    json: { help: "print the status as JSON" },
    foreground: { help: "stay in the foreground, and log to standard error" },
    "idle-exit": { value: "HOURS", help: "stop after so long without a search (default: never)" },
    "max-watches": { value: "N", help: "use at most N inotify watches, and the stat walk for the rest" },
    ...buildFlags("sketch"),
  },
  examples: ["pullstar watch", "pullstar watch ~/src/linux", "pullstar watch --status", "pullstar watch --stop"],
  async run({ flags, operands }) {
    const [action, second] = ACTIONS.filter((name) => flags[name]);
    if (second !== undefined) throw usageError(`give either --${action} or --${second}, not both`);
    if (operands.length > 1 || operands[0] === "") throw usageError("name one directory");
    if (flags.json && action !== "status") throw usageError("--json goes with --status");
    const place = placeOf(resolve(operands[0] ?? "."));
    if (action === "list" || action === "stored") return list(action === "stored");
    if (action === "status") return printStatus(place, flags.json === true);
    if (action === "stop" || action === "remove") return stop(place, action === "remove");
    const settings: WatcherSettings = {
      root: place,
      options: { ...buildOptionsOf(flags), output: flags.output && resolve(flags.output) },
      maxWatches: integerFlag("--max-watches", flags["max-watches"], 0),
      idleMs: millisecondsOf(flags["idle-exit"]),
    };
    const isShown = ({ kind }: ConstructNotice): boolean => kind === "warning" || flags.verbose === true;
    return action === "foreground" ? runHere(settings, isShown) : start(settings, isShown);
  },
});

function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

function complain(line: string): void {
  process.stderr.write(`pullstar watch: ${printable(line)}\n`);
}

/** A tree that is gone may still have something stored. */
function placeOf(path: string): string {
  return existsSync(path) ? realPath(path) : path;
}

function millisecondsOf(hours: string | undefined): number | undefined {
  if (hours === undefined) return undefined;
  if (!(Number(hours) > 0 && Number(hours) < 1e6))
    throw usageError(`--idle-exit takes hours, as in 4 or 0.5, not ${hours}`);
  return Number(hours) * HOUR_MS;
}

async function start(settings: WatcherSettings, isShown: (notice: ConstructNotice) => boolean): Promise<void> {
  const bar = process.stderr.isTTY && process.env.TERM !== "dumb" ? new ProgressBar(process.stderr) : undefined;
  const status = await startWatcher(settings, {
    onProgress: (progress) => bar?.update(progress),
    onNotice(notice) {
      if (!isShown(notice)) return;
      bar?.erase();
      complain(notice.message);
    },
  }).finally(() => bar?.close());
  const { root, pid, started, index, indexBytes, obstacle } = status;
  say(`${started ? "" : "already "}watching ${root} (pid ${pid}, index of ${formatBytes(indexBytes)})`);
  if (obstacle !== undefined) complain(`changes are ${describeMethod(status)}`);
  if (index !== new TreeStore(root).buildOptions(settings.options).output) {
    complain("it was started with other options; to change them, stop it first with --stop");
  }
}

async function runHere(settings: WatcherSettings, isShown: (notice: ConstructNotice) => boolean): Promise<void> {
  const watcher = new Watcher(settings, {
    log: complain,
    onReport: ({ notice }) => notice !== undefined && isShown(notice) && complain(notice.message),
  });
  stopOnSignals(watcher);
  process.chdir("/");
  if (!(await watcher.run())) throw usageError(`${settings.root} has a watcher already; stop it with --stop`);
}

/** The nearest tree at or above `place` that passes the test. */
function nearest(place: string, test: (store: TreeStore) => boolean): TreeStore | undefined {
  const store = new TreeStore(place);
  return test(store) ? store : dirname(place) === place ? undefined : nearest(dirname(place), test);
}

function hasSocket({ root }: TreeStore): boolean {
  return existsSync(socketOf(root));
}

async function printStatus(place: string, asJson: boolean): Promise<number> {
  const store = nearest(place, hasSocket);
  const status = store && (await callWatcher(socketOf(store.root), "status"));
  if (status === undefined) complain(`no watcher is running for ${place}; start one with: pullstar watch`);
  else if (status === "hung")
    complain(`the watcher of ${store?.root} does not answer; replace it with: pullstar watch`);
  else process.stdout.write(asJson ? jsonLine(status) : describeStatus(status));
  return typeof status === "object" ? 0 : 1;
}

async function stop(place: string, remove: boolean): Promise<number> {
  const store = nearest(place, (each) => hasSocket(each) || (remove && each.exists));
  const stopped = store !== undefined && (await stopWatcher(store));
  if (stopped) say(`stopped watching ${store.root}`);
  if (remove && store?.exists) {
    const { bytes } = store;
    store.remove();
    say(`removed ${formatBytes(bytes)} that was stored for ${store.root}`);
  } else if (!stopped) complain(`${remove ? "nothing is stored" : "no watcher is running"} for ${place}`);
  return 0;
}

async function list(stoppedToo: boolean): Promise<void> {
  const rows = [];
  for (const store of TreeStore.all()) {
    const status = await callWatcher(socketOf(store.root), "status");
    const state = typeof status === "object" ? `${status.state}, pid ${status.pid}` : (status ?? "stopped");
    if (stoppedToo) rows.push([store.root, state, store.folder, formatBytes(store.bytes)]);
    else if (status !== undefined) rows.push([store.root, state]);
  }
  if (rows.length > 0) process.stdout.write(formatTable(rows, 3));
}
