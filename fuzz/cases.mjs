// A worker thread: runs one target's cases, and keeps the seed of the current one where run.mjs can watch it.
import { parentPort, workerData } from "node:worker_threads";
import { PullstarError } from "../dist/ds-lib/errors.js";
import { inputOf, TARGETS } from "./targets.mjs";

const { name, endSeed, deadline, directory, current } = workerData;
let { seed } = workerData;
do {
  try {
    await TARGETS[name].run(inputOf(name, seed), directory);
  } catch (error) {
    if (!(error instanceof PullstarError)) parentPort.postMessage({ seed, fault: error?.stack ?? String(error) });
  }
  Atomics.store(current, 0, ++seed);
} while (seed < endSeed && Date.now() < deadline);
