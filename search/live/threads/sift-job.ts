/** A lot of files, in which one thread finds those that have a match, so that the thread that prints reads no others. */

import { regexFinder } from "../../lines/finder.js";
import { LineSearch } from "../../lines/line-search.js";
import type { Sink } from "../../lines/sink.js";
import type { SearchRequest } from "../../query/request.js";
import type { Search } from "../../query/search.js";
import { type FileToRead, type Reading, readDirectly } from "../direct/direct-reading.js";

/** What the lots of one search share. It is sent before them. */
export interface Sifting {
  readonly kind: "sifting";
  readonly id: number;
  readonly request: SearchRequest;
  readonly reading: Reading;
  readonly context: number | undefined;
}

export interface Lot {
  readonly kind: "lot";
  readonly sifting: number;
  readonly locations: readonly string[];
  readonly options: FileToRead["options"];
  /** One state, as for a slice. */
  readonly states: Int32Array;
  /** By file: its bytes if it has no match; else MATCHED, or UNSEEN if it is not searched at all. */
  readonly verdicts: Float64Array;
}

export const MATCHED = -1;
export const UNSEEN = -2;

/** False if there was anything to tell the user, or a fault. The thread that prints will meet that again. */
export function sift({ locations, options, verdicts }: Lot, { reading, context }: Sifting, search: Search): boolean {
  let quiet = true;
  const tell = (): void => {
    quiet = false;
  };
  let number = 0;
  const sink: Sink = {
    needs: {
      text: false,
      numbers: false,
      spans: false,
      matchCounts: false,
      everyFile: true,
      enough: "one line a file",
    },
    begin({ path }) {
      number = Number(path);
    },
    line() {},
    end({ lines, bytes }) {
      verdicts[number] = lines > 0 ? MATCHED : bytes;
    },
  };
  verdicts.fill(UNSEEN);
  const files = locations.map((location, at) => ({ location, path: String(at), named: false, options }));
  try {
    const stretches = readDirectly(files, reading, context, { note: tell, hint: tell, error: tell });
    const selection = { invert: false, before: 0, after: 0, terminator: reading.terminator };
    new LineSearch(regexFinder(search), selection, sink).search(stretches);
    return quiet;
  } catch {
    return false;
  }
}
