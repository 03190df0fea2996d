import type { Worker } from "node:worker_threads";
import { usableCores } from "../../../ds-lib/host/machine.js";
import { startWorker } from "../../../ds-lib/host/workers.js";
import type { ScanJob } from "./scan-job.js";
import type { Lot, Sifting } from "./sift-job.js";

export type HelperJob = ScanJob | Sifting | Lot;

/** More threads than this wait on memory and on the one that prints. */
const MAX_THREADS = 8;

/** They stay for the life of the process, and do not prolong it. */
const helpers: Worker[] = [];

/** How many helpers a search may have, if it was allowed `threads` in all. Default, and for 0: one per core. */
export function helperLimit(threads: number | undefined): number {
  return Math.min(MAX_THREADS, threads || usableCores()) - 1;
}

/** Offers the job to `count` helpers. They only save time: nobody counts on one to do its share. */
export function enlist(job: HelperJob, count: number): void {
  while (helpers.length < count) {
    const helper = startWorker("helper", {});
    helpers.push(helper.on("error", () => helpers.splice(helpers.indexOf(helper), 1)));
    helper.unref();
  }
  for (const helper of helpers.slice(0, count)) helper.postMessage(job);
}
