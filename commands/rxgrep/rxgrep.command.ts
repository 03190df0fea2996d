import { needsRestart, restart } from "../cli/restart.js";
import { grep } from "./invocation.js";
import { ownInvocation } from "./own-invocation.js";

async function main(): Promise<void> {
  if (needsRestart()) return restart();
  process.exitCode = await grep(ownInvocation());
}

void main();
