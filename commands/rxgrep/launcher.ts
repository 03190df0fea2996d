/**
 * What starts as rxgrep. It hands the search to a watcher, if there is one. Otherwise it runs the program's bundle from
 * V8's code cache, which saves a short command a third of its time. The cache suits only the Node release that wrote
 * it. Under any other, the bundle is compiled as usual.
 */
import { readFileSync } from "node:fs";
import { delegate } from "../watch/wire/delegate.js";
import type { Printed } from "../watch/wire/printed.js";
import { findSocket, likelyPaths } from "../watch/wire/sockets.js";
import { ownInvocation } from "./own-invocation.js";

/** Set by the build: the bundle's name under dist/cached/. The bundle is a function of the arguments given below. */
declare const BUNDLE_NAME: string;

const dist = `${__dirname}/..`;
const stem = `${dist}/cached/${BUNDLE_NAME}`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(`${stem}.${process.version}-${process.arch}.cache`);
  } catch {
    return undefined;
  }
}

function runBundle(printed?: Printed): void {
  const { Script } = process.getBuiltinModule("node:vm");
  const filename = `${stem}.js`;
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCache() });
  script.runInThisContext()(require, __filename, printed);
}

function askWatcher(): boolean {
  try {
    const socket = findSocket(likelyPaths(process.argv.slice(2)));
    if (socket !== undefined) delegate(socket, dist, ownInvocation(), runBundle);
    return socket !== undefined;
  } catch {
    return false;
  }
}

if (!askWatcher()) runBundle();
