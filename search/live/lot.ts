/** A lot is a run of whole files that any thread may search, into a fork of the sink. */
import { FileFilter } from "../../construct/sources/file-filter.js";
import type { ReadOptions } from "../../construct/sources/source-reader.js";
import { regexFinder } from "../lines/finder.js";
import type { FileChoice } from "../lines/haystack.js";
import { LineSearch } from "../lines/line-search.js";
import type { Fork, Selection } from "../lines/sink.js";
import type { SearchRequest } from "../query/request.js";
import type { Search } from "../query/search.js";
import type { OpenIndex } from "./change-source.js";
import { type Item, readDirectly } from "./direct/direct-reading.js";
import { IndexHaystack } from "./index-haystack.js";

/** What the lots of one search share. A helper gets it before them. */
export interface Order {
  readonly kind: "order";
  readonly id: number;
  readonly request: SearchRequest;
  readonly selection: Selection;
  readonly files: FileChoice;
  readonly context: number | undefined;
  /** From which the helper makes its forks. */
  readonly recipe: unknown;
  /** Set to 1 once nothing more is wanted. */
  readonly over: Int32Array;
}

/** What an IndexHaystack is made from. */
export interface Place {
  readonly path: string;
  readonly identity: string;
  readonly below: string;
  readonly shown: string;
  /** Whether the search's globs, types and depth are still to be applied. */
  readonly filtered: boolean;
}

export interface Lot {
  readonly kind: "lot";
  readonly order: number;
  readonly id: number;
  /** The path of a file to read, or documents [from, to) of the place. */
  readonly items: readonly (string | readonly [from: number, to: number])[];
  readonly options: ReadOptions;
  readonly place: Place | undefined;
  /** One state, as for a slice. */
  readonly states: Int32Array;
}

export interface LotAnswer {
  readonly id: number;
  readonly result: unknown;
}

/** The lot's files. `index` is that of its place. */
export function itemsOf({ items, options, place }: Lot, index: OpenIndex | undefined, files: FileChoice): Item[] {
  const ranges = items.filter((item) => typeof item !== "string");
  let haystack: IndexHaystack;
  if (place !== undefined && index !== undefined) {
    const wanted = place.filtered ? new FileFilter(files.options).below(place.shown) : undefined;
    const { documents } = index.corpus;
    haystack = new IndexHaystack(index, place.below, place.shown, wanted, files);
    haystack.positions = { from: documents.start(ranges[0][0]), to: documents.start(ranges[ranges.length - 1][1]) };
  }
  return items.map((item) =>
    typeof item === "string"
      ? { location: item, path: item, named: false, options }
      : { haystack, from: item[0], to: item[1] },
  );
}

/** The fork's result. Undefined if there was a fault or anything to tell: the thread that prints will meet that again. */
export function searchLot(lot: Lot, index: OpenIndex | undefined, order: Order, search: Search, fork: Fork): unknown {
  let quiet = true;
  const tell = (): void => {
    quiet = false;
  };
  try {
    const files = { ...order.files, threads: 1 };
    const stretches = readDirectly(itemsOf(lot, index, files), files, order.context, {
      note: tell,
      hint: tell,
      error: tell,
    });
    new LineSearch(regexFinder(search), order.selection, fork).search(stretches);
    return quiet ? fork.result() : undefined;
  } catch {
    return undefined;
  }
}
