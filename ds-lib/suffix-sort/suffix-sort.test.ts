import { describe, expect, it } from "vitest";
import { LARGE_TEXTS, prose, SMALL_TEXTS, seededRandom } from "../testing/texts.js";
import { sortSuffixes } from "./suffix-sort.js";

/** The first rank at which `suffixes` is not the suffix array of `text`, or -1 (Burkhardt and Kärkkäinen's check). */
function firstFault(text, suffixes) {
  if (suffixes.length !== text.length) return 0;
  const ranks = new Int32Array(text.length + 1).fill(-1);
  for (let rank = 0; rank < text.length; rank++) {
    if (!(suffixes[rank] < text.length) || ranks[suffixes[rank]] >= 0) return rank;
    ranks[suffixes[rank]] = rank;
  }
  for (let rank = 1; rank < text.length; rank++) {
    const [a, b] = [suffixes[rank - 1], suffixes[rank]];
    if ((text[a] - text[b] || ranks[a + 1] - ranks[b + 1]) >= 0) return rank;
  }
  return -1;
}

/** Few distinct pieces, so that the dictionary is used, with long runs and the bytes that it treats specially. */
function repetitive(seed) {
  const random = seededRandom(seed);
  const alphabet = [0, 255, 254, 1, 97, 98].slice(0, 2 + random(5));
  const run = () => Array(1 + random(1 + random(3) * random(20))).fill(alphabet[random(alphabet.length)]);
  const pieces = Array.from({ length: 1 + random(12) }, () => Array.from({ length: 1 + random(4) }, run).flat());
  return Uint8Array.from(Array.from({ length: 1 + random(600) }, () => pieces[random(pieces.length)]).flat());
}

describe("sortSuffixes", () => {
  it("sorts banana", () => {
    expect([...sortSuffixes(Buffer.from("banana"))]).toEqual([5, 3, 1, 0, 4, 2]);
    expect(firstFault(Buffer.from("banana"), [5, 1, 3, 0, 4, 2])).toBe(2);
  });

  it.each(Object.entries({ ...SMALL_TEXTS, ...LARGE_TEXTS, empty: new Uint8Array(0) }))("sorts %s", (_, text) => {
    expect(firstFault(text, sortSuffixes(text))).toBe(-1);
  });

  it("sorts every binary string of up to 11 bytes", () => {
    for (let code = 2; code < 1 << 12; code++) {
      const text = Buffer.from(code.toString(2).slice(1));
      expect(firstFault(text, sortSuffixes(text)), String(text)).toBe(-1);
    }
  });

  it("sorts repetitive texts", () => {
    for (let seed = 0; seed < 600; seed++) {
      const text = repetitive(seed);
      expect(firstFault(text, sortSuffixes(text)), `seed ${seed}`).toBe(-1);
    }
  });

  it("sorts prose of every length around the dictionary's limits", () => {
    const whole = prose(60_000);
    for (let length = 200; length < whole.length; length += 1 + (length >> 5)) {
      const text = whole.subarray(0, length);
      expect(firstFault(text, sortSuffixes(text)), `length ${length}`).toBe(-1);
    }
  });
});
