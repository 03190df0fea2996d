/** A thread of the crew. */
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { Search } from "../../query/search.js";
import type { HelperJob } from "./crew.js";
import { helpScan } from "./scan-helper.js";
import { finish, take } from "./scan-job.js";
import { type Lot, type Sifting, sift } from "./sift-job.js";

const port = parentPort as MessagePort;
let current: { readonly sifting: Sifting; readonly search: Search } | undefined;

port.on("message", (first: HelperJob) => {
  const lots: Lot[] = [];
  // The newest lot is taken first: the thread that prints works from the oldest, and needs no sifting to do so.
  for (
    let job: HelperJob | undefined = first;
    job !== undefined || lots.length > 0;
    job = receiveMessageOnPort(port)?.message
  ) {
    if (job?.kind === "scan") helpScan(job);
    else if (job?.kind === "sifting") current = { sifting: job, search: new Search(job.request) };
    else if (job !== undefined) lots.push(job);
    else {
      const lot = lots.pop() as Lot;
      if (lot.sifting === current?.sifting.id && take(lot, 0))
        finish(lot, 0, sift(lot, current.sifting, current.search));
    }
  }
});
