import type { FileChoice, Sieve } from "../../lines/haystack.js";
import type { FileToRead, Item } from "../direct/direct-reading.js";
import { enlist, helperLimit } from "./crew.js";
import { awaitHelper, DONE, FREE, finish, take } from "./scan-job.js";
import { type Lot, MATCHED, type Sifting, sift } from "./sift-job.js";

/** Fewer files than this are read before a thread has started. */
const MIN_FILES = 512;
/** About a batch's worth of source files. */
const LOT_FILES = 128;
/** For each helper, the walk runs this many lots ahead of the output. */
const LOTS_AHEAD = 24;

interface Offered {
  readonly lot: Lot;
  readonly files: readonly FileToRead[];
}

let siftings = 0;

/** `items` without the files that other threads have found to hold no match. */
export function* sifted(
  items: Iterable<Item>,
  choice: FileChoice,
  context: number | undefined,
  sieve: Sieve,
): Generator<Item> {
  const { text, mapped, unsearched, terminator } = choice;
  const reading = { text, mapped, unsearched, terminator };
  const sifting: Sifting = { kind: "sifting", id: ++siftings, request: sieve.search.request, reading, context };
  const queue: (Item | Offered)[] = [];
  let open: FileToRead[] = [];
  let [seen, helpers] = [0, 0];
  const close = (): void => {
    if (open.length === 0) return;
    const memory = new SharedArrayBuffer(8 + 8 * open.length);
    const [states, verdicts] = [new Int32Array(memory, 0, 1), new Float64Array(memory, 8)];
    const locations = open.map(({ location }) => location);
    const lot: Lot = { kind: "lot", sifting: sifting.id, locations, options: open[0].options, states, verdicts };
    enlist(lot, helpers);
    queue.push({ lot, files: open });
    open = [];
  };
  function* drain(kept: number): Generator<Item> {
    while (queue.length > kept) {
      const next = queue.shift() as Item | Offered;
      if ("lot" in next) yield* settled(next, queue, sifting, sieve);
      else yield next;
    }
  }
  try {
    for (const item of items) {
      // A preprocessor must not run twice, and a pipe cannot be read twice.
      const suits = "location" in item && !item.named && item.options.pre === undefined;
      if (suits && ++seen === MIN_FILES) {
        helpers = helperLimit(choice.threads);
        enlist(sifting, helpers);
      }
      if (!suits || open[0]?.options !== item.options) close();
      if (!suits || helpers === 0) queue.push(item);
      else if (open.push(item) === LOT_FILES) close();
      if (queue.length > helpers * LOTS_AHEAD) yield* drain(helpers * LOTS_AHEAD);
    }
    close();
    yield* drain(0);
  } finally {
    for (const left of queue) if ("lot" in left) take(left.lot, 0);
  }
}

/** The files of a lot that must be searched here. While a helper has it, this thread sifts later lots. */
function* settled(
  { lot, files }: Offered,
  later: readonly (Item | Offered)[],
  sifting: Sifting,
  sieve: Sieve,
): Generator<Item> {
  if (!take(lot, 0)) {
    for (const next of later) {
      if (Atomics.load(lot.states, 0) === DONE || Atomics.load(lot.states, 0) === FREE) break;
      if ("lot" in next && take(next.lot, 0)) finish(next.lot, 0, sift(next.lot, sifting, sieve.search));
    }
    if (awaitHelper(lot, 0, sieve.search.deadline)) {
      const sizes = lot.verdicts.filter((verdict) => verdict >= 0);
      sieve.passed?.(
        sizes.length,
        sizes.reduce((sum, size) => sum + size, 0),
      );
      return yield* files.filter((_, at) => lot.verdicts[at] === MATCHED);
    }
  }
  yield* files;
}
