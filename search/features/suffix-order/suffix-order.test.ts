import fc from "fast-check";
import { expect, test } from "vitest";
import { LARGE_TEXTS, seededRandom } from "../../../ds-lib/testing/texts.js";
import { Corpus } from "../../corpus.js";
import { check, corpusOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";

const ordered = layouts.filter(({ backend }) => backend !== "kgram" && backend !== "sketch");
/** Strings of bytes, one character each. 0xFF is what `--encoding raw` lets into a document. */
const bytesOf = (text: string): Buffer => Buffer.from(text, "latin1");
const ALPHABETS = [
  ["a", "b"],
  ["a", "aaaaaaaaaaaaaaaa", "b", "abababab"],
  ["\0", "a", "\xfe", "\xff", "aaaa"],
];

const cases = fc.constantFrom(...ALPHABETS).chain((pieces) =>
  fc.record({
    texts: documentsOf(pieces, 50),
    asked: fc.array(textsOf(pieces, 7, 1), { minLength: 12, maxLength: 12 }),
  }),
);

function sortedSuffixes(texts: readonly string[]): { suffix: string; offset: number }[] {
  return texts
    .flatMap((text) => Array.from(text, (_, at) => text.slice(at).split("\xff")[0]))
    .map((suffix, offset) => ({ suffix, offset }))
    .sort((a, b) => Number(a.suffix > b.suffix) - Number(a.suffix < b.suffix));
}

function occurrencesIn(texts: readonly string[], kmer: string): number {
  return sortedSuffixes(texts).filter(({ suffix }) => suffix.startsWith(kmer)).length;
}

test("ranks, offsets and counts are those of sorting every suffix, however the corpus is laid out", () => {
  check(
    fc.property(cases, ordered, ({ texts, asked }, layout) => {
      const order = corpusOf(texts.map(bytesOf), layout).suffixOrder();
      const sorted = sortedSuffixes(texts);
      expect(sorted.map((_, rank) => order.offsetAt(rank))).toEqual(sorted.map(({ offset }) => offset));
      const strings = ["", ...asked, ...texts, ...texts.map((text) => `${text.slice(9)}a`)];
      expect(strings.map((text) => order.rankOf(bytesOf(text)))).toEqual(
        strings.map((text) => sorted.filter(({ suffix }) => suffix < text).length),
      );
      for (const k of [1, 4, 7]) {
        const all = asked.join("") + texts.join("");
        const kmers = Array.from({ length: Math.min(40, all.length - k + 1) }, (_, at) => all.substr(-k - at, k));
        expect([...order.countKmers(bytesOf(kmers.join("")), k)]).toEqual(
          kmers.map((kmer) => sorted.filter(({ suffix }) => suffix.startsWith(kmer)).length),
        );
      }
    }),
    40,
  );
});

test("strings of any lengths are counted in their own order", () => {
  const texts = ["bananas, ñandú", "ananas"];
  const kmers = ["ana", "ñ", "an", "sa", "ananas", "ú", "ana", "x".repeat(99)];
  const order = Corpus.fromText(texts, { segmentSize: 5 }).suffixOrder();
  expect([...order.countKmers(kmers)]).toEqual(kmers.map((kmer) => occurrencesIn(texts, kmer)));
  expect([...order.countKmers(["ña", "an"]), ...order.countKmers([])]).toEqual([1, 5]);
});

test.each(["random DNA", "long prose"])("a large batch in %s agrees with a sliding window", (name) => {
  const text = Buffer.from(LARGE_TEXTS[name].subarray(0, 50_000)).toString();
  const order = Corpus.fromText(text, { segmentSize: 20_000 }).suffixOrder();
  const random = seededRandom(3);
  for (const k of [5, 16, 21, 40]) {
    const counts = new Map<string, number>();
    for (let at = 0; at + k <= text.length; at++)
      counts.set(text.substr(at, k), (counts.get(text.substr(at, k)) ?? 0) + 1);
    const starts = [19_998, 39_999, text.length - k, ...Array.from({ length: 1500 }, () => random(text.length - k))];
    const kmers = starts.flatMap((at) => [text.substr(at, k), text.substr(at, k - 1) + text[random(text.length)]]);
    expect(order.countKmers(kmers).join()).toBe(kmers.map((kmer) => counts.get(kmer) ?? 0).join());
  }
});

test("a long run, which every comparison would have to read through, takes linear time", () => {
  const length = 30_000;
  const order = Corpus.fromText([`${"N".repeat(length)}T`, "N".repeat(length)], { segmentSize: 20_000 }).suffixOrder();
  // The second document's suffixes come first, the shortest first; then the first's, the longest first.
  expect([order.offsetAt(18_000), order.offsetAt(length + 777)]).toEqual([2 * length - 18_000, 777]);
  expect(order.rankOf("N".repeat(15_000))).toBe(14_999);
});

test("bad calls name their fault", () => {
  const corpus = Corpus.fromText("banana");
  const order = corpus.suffixOrder();
  expect(() => Corpus.fromText("banana", { backend: "kgram" }).suffixOrder()).toThrow(/kgram keeps no suffix order/);
  expect(() => order.offsetAt(6)).toThrow(/from 0 to 5, not 6/);
  expect(() => Corpus.fromText("").suffixOrder().offsetAt(0)).toThrow(/empty/);
  expect(Corpus.fromText([]).suffixOrder().rankOf("a")).toBe(0);
  expect(() => order.rankOf(/a/ as never)).toThrow(/a string or a Uint8Array/);
  expect(() => order.countKmers(["a", ""])).toThrow(/k-mer 1 is empty/);
  expect(() => order.countKmers("ana" as never)).toThrow(/an array of strings/);
  expect(() => order.countKmers(new Uint8Array(7), 3)).toThrow(/no whole number of 3-mers/);
  corpus.close();
  expect(() => order.rankOf("a")).toThrow(/closed/);
});
