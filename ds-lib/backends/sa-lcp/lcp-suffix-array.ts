import type { Stored } from "../../backend-data.js";
import type { Part } from "../../container/part.js";
import type { Backend, Costs, Cursor } from "../../text-index/text-index.js";
import { BELOW_TRIE, SuffixArray, suffixArray } from "../sa/suffix-array.js";
import { buildLcpTable, LcpTable, MAX_LCP } from "./lcp-table.js";

/** What a cursor step costs, as a share of the plain array's. */
const STEP_SHARE = 0.65;

/**
 * A suffix array whose searches use the LCP array. As in Manber and Myers (1990), a byte of the pattern that has
 * matched once is never compared again. As in Abouelhoda, Kurtz and Ohlebusch (2004), the ends of a range come from
 * the LCP array alone, without reading suffixes or text. Past MAX_LCP bytes it searches as the plain array does.
 */
class LcpSuffixArray extends SuffixArray {
  declare readonly costs: Costs;
  private readonly lcp: LcpTable;

  constructor(stored: Stored<Part>) {
    super(stored);
    this.lcp = new LcpTable(stored.parts);
    this.costs = { ...this.costs, step: this.costs.step * STEP_SHARE };
  }

  protected override narrow(
    start: number,
    end: number,
    depth: number,
    bytes: Uint8Array,
    from: number,
    to: number,
  ): Cursor | undefined {
    const { lcp, text } = this;
    const goal = Math.min(depth + to - from, MAX_LCP);
    const shift = from - depth;
    let low = start;
    let high = end;
    // Ranks [low, high) all have the first `known` bytes of the string.
    let known = depth;
    while (known < goal) {
      if (low >= high) return undefined;
      const middle = (low + high) >>> 1;
      const position = this.suffixes.u32(middle);
      const stop = Math.min(goal, this.length - position);
      let matched = known;
      while (matched < stop && text.u8(position + matched) === bytes[shift + matched]) matched++;
      if (matched < goal) {
        if (matched === stop || text.u8(position + matched) < bytes[shift + matched]) low = middle + 1;
        else high = middle;
      }
      if (matched > known) {
        if (low < middle) low = lcp.runStart(middle, matched, low);
        if (high > middle) high = lcp.runEnd(middle, matched, high);
        known = matched;
      }
    }
    if (shift + known < to) return super.narrow(low, high, known, bytes, shift + known, to);
    return { start: low, end: high, depth: known, node: BELOW_TRIE };
  }

  protected override childEnd(rank: number, end: number, depth: number, byte: number): number {
    return depth < MAX_LCP ? this.lcp.runEnd(rank, depth + 1, end) : super.childEnd(rank, end, depth, byte);
  }
}

export const lcpSuffixArray: Backend = {
  id: 3,
  name: "sa-lcp",
  suffix: ".asa",
  description: "suffix array with LCP",
  defaults: {},
  buildMemory: 15,
  build(text, tuning) {
    const { parts, numbers } = suffixArray.build(text, tuning);
    return { parts: { ...parts, ...buildLcpTable(text, parts.suffixes as Uint32Array) }, numbers };
  },
  open: (stored) => new LcpSuffixArray(stored),
};
