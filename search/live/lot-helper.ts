import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { IndexFile } from "../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";
import type { Fork } from "../lines/sink.js";
import { Search } from "../query/search.js";
import type { OpenIndex } from "./change-source.js";
import { type Lot, type LotAnswer, type Order, type Place, searchLot } from "./lot.js";
import { openIndex } from "./target.js";
import { finish, identityOf, take } from "./threads/scan-job.js";

/** Makes this worker thread search the lots that it is offered. */
export function helpWithLots<Recipe>(forkOf: (recipe: Recipe) => Fork): void {
  const jobs = parentPort as MessagePort;
  const answers: MessagePort = workerData;
  let current: { readonly order: Order; readonly search: Search } | undefined;
  let opened: OpenIndex | undefined;

  /** Undefined if the index has been updated or replaced since the other thread opened it. */
  const indexAt = ({ path, identity }: Place): OpenIndex | undefined => {
    try {
      if (opened?.file.realPath === path && identityOf(opened.file) === identity) return opened;
      opened?.file.close();
      opened = undefined;
      const file = new IndexFile(path);
      opened = openIndex(
        file,
        corpusInFile(file, () => false),
      );
      return identityOf(file) === identity ? opened : undefined;
    } catch {
      return undefined;
    }
  };
  const work = (lot: Lot): void => {
    if (lot.order !== current?.order.id || Atomics.load(current.order.over, 0) !== 0) return;
    const { order, search } = current;
    const index = lot.place && indexAt(lot.place);
    if ((lot.place !== undefined && index === undefined) || !take(lot, 0)) return;
    const result = searchLot(lot, index, order, search, forkOf(order.recipe as Recipe));
    if (result !== undefined) answers.postMessage({ id: lot.id, result } satisfies LotAnswer);
    finish(lot, 0, result !== undefined);
  };
  const accept = (order: Order): void => {
    const cancel = (): void => {
      if (Atomics.load(order.over, 0) !== 0) throw new Error("the search has ended");
    };
    current = { order, search: new Search(order.request, cancel) };
  };
  jobs.on("message", (first: Order | Lot) => {
    const lots: Lot[] = [];
    // The newest lot is taken first. The thread that prints works from the oldest, and so rarely has to wait.
    for (let job: Order | Lot | undefined = first; job || lots.length > 0; job = receiveMessageOnPort(jobs)?.message) {
      if (job === undefined) work(lots.pop() as Lot);
      else if (job.kind === "order") accept(job);
      else lots.push(job);
    }
  });
}
