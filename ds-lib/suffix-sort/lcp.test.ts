import { expect, test } from "vitest";
import { SMALL_TEXTS } from "../testing/texts.js";
import { lcpArray } from "./lcp.js";
import { sortSuffixes } from "./suffix-sort.js";

const TEXTS = Object.entries({ ...SMALL_TEXTS, empty: new Uint8Array(0) });

test.each(TEXTS)("suffix and LCP arrays equal those made by comparison: %s", (_, text) => {
  const sorted = Array.from(text.keys()).sort((a, b) => Buffer.compare(text.subarray(a), text.subarray(b)));
  const shared = sorted.map((position, rank) => {
    let length = 0;
    while (rank > 0 && text[position + length] === text[sorted[rank - 1] + length]) length++;
    return length;
  });
  const suffixes = sortSuffixes(text);
  expect([...suffixes]).toEqual(sorted);
  expect([...lcpArray(text, suffixes)]).toEqual(shared);
});
