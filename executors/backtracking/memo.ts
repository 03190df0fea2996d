import { LimitError } from "../../ds-lib/errors.js";
import type { State } from "./states.js";

/** What is known of a state at a position. If it keeps `ends`, SUCCEEDS has the distance to the end added. */
export const UNTRIED = 0;
export const FAILS = 1;
export const SUCCEEDS = 2;

const PAGE_POSITIONS = 512;
/** What a page takes besides its cells. */
const PAGE_OVERHEAD = 200;
/** Past the first, pages behind the search are dropped. Past the second, it fails. */
const TIDY_BYTES = 32 << 20;
const MAX_BYTES = 512 << 20;

type Page = Uint8Array | Uint32Array;

export function outOfRoom(): LimitError {
  const cause = "backtracking over one stretch of text needs too much memory; narrow the pattern, or search by lines";
  return new LimitError("OUT_OF_MEMORY", cause);
}

/**
 * Keeps a backtracker from trying a state twice at one position, which is all that makes it exponential (Davis,
 * Servant and Lee, "Using selective memoization to defeat regular expression denial of service", 2021).
 */
export class Memo {
  /** Where the search is: what lies before that is seldom needed again. */
  start = 0;
  private readonly pages = new Map<number, Page>();
  /** Each state's latest page, and that page's number. */
  private latest: (Page | undefined)[] = [];
  private latestNumbers: number[] = [];
  private bytes = 0;
  private tidyAt = TIDY_BYTES;

  constructor(private readonly stateCount: number) {}

  get(state: State, at: number): number {
    return this.pageOf(state, at)[at % PAGE_POSITIONS];
  }

  set(state: State, at: number, value: number): void {
    this.pageOf(state, at)[at % PAGE_POSITIONS] = value;
  }

  clear(): void {
    this.pages.clear();
    this.latest = [];
    this.latestNumbers = [];
    this.bytes = 0;
  }

  private pageOf({ id, keeps }: State, at: number): Page {
    const number = Math.floor(at / PAGE_POSITIONS);
    if (this.latestNumbers[id] === number) return this.latest[id] as Page;
    const key = number * this.stateCount + id;
    let page = this.pages.get(key);
    if (page === undefined) {
      if (this.bytes > this.tidyAt) this.tidy();
      page = keeps === "ends" ? new Uint32Array(PAGE_POSITIONS) : new Uint8Array(PAGE_POSITIONS);
      this.pages.set(key, page);
      this.bytes += page.byteLength + PAGE_OVERHEAD;
    }
    this.latest[id] = page;
    this.latestNumbers[id] = number;
    return page;
  }

  private tidy(): void {
    const firstKept = (Math.floor(this.start / PAGE_POSITIONS) - 1) * this.stateCount;
    for (const [key, page] of this.pages) {
      if (key >= firstKept) continue;
      this.pages.delete(key);
      this.bytes -= page.byteLength + PAGE_OVERHEAD;
    }
    if (this.bytes > MAX_BYTES) throw outOfRoom();
    this.tidyAt = this.bytes + Math.max(TIDY_BYTES, this.bytes >> 1);
  }
}
