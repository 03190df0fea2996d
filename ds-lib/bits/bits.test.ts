/** Each succinct structure against the obvious loop. */
import { deepStrictEqual, strictEqual } from "node:assert";
import { test } from "vitest";
import { mapParts, Part } from "../container/part.js";
import { seededRandom } from "../testing/texts.js";
import { AscendingList, encodeAscending } from "./ascending-list.js";
import { BalancedParentheses, buildParentheses } from "./balanced-parentheses.js";
import { BitVector, rankDirectory } from "./bit-vector.js";
import { countDigits, digitAt, digitPlaces, digitRank, digitWords, writeDigit } from "./digit-vector.js";
import { EliasFanoList, listWords, writeList } from "./elias-fano.js";
import { buildMinimumTree, MinimumTree } from "./minimum-tree.js";
import { allocateBits, packedEntry, setBit, writeField } from "./words.js";

const upTo = (length: number): number[] => Array.from({ length }, (_, at) => at);

function bitsAt(places: readonly number[], length: number): Uint32Array {
  const words = allocateBits(length);
  for (const place of places) setBit(words, place);
  return words;
}

test("packed fields of every width", () => {
  const random = seededRandom(1);
  for (let width = 1; width < 32; width++) {
    const values = upTo(70).map((at) => (at % 3 === 0 ? 2 ** width - 1 : random(2 ** width)));
    const words = allocateBits(values.length * width);
    for (const [at, value] of values.entries()) writeField(words, at * width, value);
    const part = Part.copyOf(words);
    deepStrictEqual(
      values.map((_, at) => packedEntry(part, at, width)),
      values,
    );
  }
});

test.each([
  [1, 1],
  [512, 1],
  [513, 2],
  [5000, 3],
  [9000, 1500],
])("rank and select in %i bits, one in %i set", (length, gap) => {
  const random = seededRandom(length);
  const ones = upTo(length).filter(() => random(gap) === 0);
  const words = bitsAt(ones, length);
  const vector = new BitVector(Part.copyOf(words), Part.copyOf(rankDirectory(words)));
  for (let bit = 0, rank = 0; bit <= length; bit++) {
    strictEqual(vector.rank(bit), rank);
    strictEqual(vector.get(bit), ones[rank] === bit ? 1 : 0);
    if (ones[rank] === bit) strictEqual(vector.select(rank++), bit);
  }
});

test.each([
  [0, 4],
  [63, 4],
  [128, 2],
  [1000, 4],
  [65_536, 1],
])("rank in %i digits of %i kinds", (length, kinds) => {
  const random = seededRandom(length);
  const digits = upTo(length).map(() => random(kinds));
  const start = digitPlaces(5);
  const words = new Uint32Array(digitWords(start + digitPlaces(length)));
  for (const [at, digit] of digits.entries()) writeDigit(words, start + at, digit);
  countDigits(words, start, length);
  const part = Part.copyOf(words);
  const counts = [0, 0, 0, 0];
  for (let at = 0; at <= length; counts[digits[at++]]++) {
    for (let digit = 0; digit < 4; digit++) strictEqual(digitRank(part, start + at, digit), counts[digit] & 0xffff);
    if (at < length) strictEqual(digitAt(part, start + at), digits[at]);
  }
});

test.each([
  [1, 1],
  [1, 2 ** 27],
  [300, 300],
  [200, 700],
  [500, 1e6],
])("Elias-Fano: %i numbers below %i", (count, universe) => {
  const random = seededRandom(count + universe);
  const chosen = new Set([universe - 1]);
  // Skewed, so that there are both runs and long gaps.
  while (chosen.size < count) chosen.add(random(1 + random(universe)));
  const values = Uint32Array.from(chosen).sort();
  const words = new Uint32Array(2 + listWords(count, universe) + 1);
  writeList(values, 0, count, universe, words, 2);
  // Another list may follow at once.
  words[words.length - 1] = 0xffffffff;
  const list = new EliasFanoList(words, 2, count, universe);
  const decoded = new Uint32Array(count);
  list.decode(decoded, 0);
  deepStrictEqual(decoded, values);
  for (const [size, shift] of [
    [1, 0],
    [9, 3],
    [400, 1],
  ]) {
    const near = upTo(size).map(() => Math.max(0, values[random(count)] - shift + random(3) - 1));
    const candidates = Uint32Array.from(new Set(near)).sort();
    const expected = candidates.filter((candidate) => chosen.has(candidate + shift));
    deepStrictEqual(candidates.slice(0, list.intersect(candidates, candidates.length, shift)), expected);
  }
});

test.each([1, 8, 9, 64, 65, 700])("the minimum tree of %i values", (count) => {
  const random = seededRandom(count);
  const values = upTo(count).map(() => random(1000));
  const tree = new MinimumTree(Part.copyOf(buildMinimumTree(Uint32Array.from(values))), count);
  for (let from = 0; from < count; from++) {
    const bound = random(1 + random(1 + random(1000)));
    const to = from + random(count - from + 1);
    strictEqual(
      tree.nextBelow(from, bound),
      values.findIndex((value, at) => at >= from && value < bound),
    );
    strictEqual(
      tree.previousBelow(from, bound),
      values.findLastIndex((value, at) => at <= from && value < bound),
    );
    strictEqual(tree.minimum(from, to), Math.min(...values.slice(from, to)));
  }
});

test.each([
  ["a path", 100],
  ["deep", 60],
  ["bushy", 45],
  ["a star", 0],
])("parentheses of a tree: %s", (_, percentDown) => {
  const random = seededRandom(percentDown);
  const parents = new Map<number, number>();
  const ends = new Map<number, number>();
  const open = [0];
  let place = 1;
  for (; open.length > 0; place++) {
    if (parents.size < 2500 && (open.length === 1 || random(100) < percentDown)) {
      parents.set(place, open[open.length - 1]);
      open.push(place);
    } else ends.set(open.pop() as number, place + 1);
  }
  const nodes = [0, ...parents.keys()];
  const tree = new BalancedParentheses(mapParts(buildParentheses(bitsAt(nodes, place)), Part.copyOf));
  let leaves = 0;
  for (const node of nodes) {
    strictEqual(tree.after(node), ends.get(node));
    if (node > 0) strictEqual(tree.parent(node), parents.get(node));
    strictEqual(tree.leavesBefore(node), leaves);
    strictEqual(tree.isLeaf(node), ends.get(node) === node + 2);
    if (tree.isLeaf(node)) strictEqual(tree.leaf(leaves++), node);
  }
  for (let round = 0; round < 200; round++) {
    const [a, b] = [nodes[random(nodes.length)], nodes[random(nodes.length)]];
    let ancestor = a;
    while (b < ancestor || b >= (ends.get(ancestor) as number)) ancestor = parents.get(ancestor) as number;
    strictEqual(tree.lowestCommonAncestor(a, b), ancestor);
  }
});

test("ascending lists: even, clustered and with equal numbers", () => {
  const random = seededRandom(9);
  for (const count of [1, 31, 32, 33, 64, 700]) {
    for (const gap of [() => random(2), () => random(40), () => (random(50) ? 1 : random(2 ** 24))]) {
      let sum = 0;
      const values = Uint32Array.from({ length: count }, (_, at) => {
        sum += at === 0 ? 0 : gap();
        return sum;
      });
      const list = new AscendingList(Part.copyOf(encodeAscending(values, sum + 1)), count, sum + 1);
      deepStrictEqual(
        values.map((_, at) => list.get(at)),
        values,
      );
      for (const sought of [...values].flatMap((value) => [value, value + 1, Math.max(0, value - 1)])) {
        const index = values.findLastIndex((value) => value <= sought);
        deepStrictEqual([list.floor(sought), list.found], [index, values[index]]);
      }
    }
  }
});
