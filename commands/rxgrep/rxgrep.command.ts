import { needsRestart, restart } from "../cli/restart.js";
import { autoWatch } from "../watch/start/auto-watch.js";
import type { Printed } from "../watch/wire/printed.js";
import { LOST_PLACE, Resumption } from "../watch/wire/resumption.js";
import { likelyPaths } from "../watch/wire/sockets.js";
import { grep } from "./invocation.js";
import { ownInvocation } from "./own-invocation.js";

/** From launcher.ts, if a watcher was asked and did not finish the search. */
declare const printed: Printed | undefined;

async function main(): Promise<void> {
  const invocation = ownInvocation();
  const { name, args, env, write, warn } = invocation;
  if (printed === undefined || printed.isEmpty) {
    if (needsRestart()) return restart();
    process.exitCode = await grep(invocation);
    if (env.PULLSTAR_AUTO_WATCH === "1") autoWatch(likelyPaths(args));
    return;
  }
  const resumption = new Resumption(printed, write, warn);
  // A restarted process would not know what has been printed.
  if (!needsRestart()) process.exitCode = await grep({ ...invocation, write: resumption.write, warn: resumption.warn });
  if (resumption.caughtUp && !needsRestart()) return;
  warn(Buffer.from(`${name}: ${LOST_PLACE}\n`));
  process.exitCode = 2;
}

void main();
