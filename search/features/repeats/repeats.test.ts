import fc from "fast-check";
import { expect, test } from "vitest";
import { Corpus } from "../../corpus.js";
import { check, corpusOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";

const PIECES = ["a ", "a ", "A ", "é ", "É\n", "b", ", ", " ", "😀"];

/** Every run of units by its normal form, and then those that no longer run has as many copies as. */
function bruteForce(texts, { unit, ignoreCase, minLength, minCount = 2, order }) {
  const runs = new Map();
  texts.forEach((text, documentNumber) => {
    const units = [...text.matchAll(unit === "word" ? /\p{L}+/gu : /./gsu)];
    const spell = (first, last) =>
      units[first] && units[last] && text.slice(units[first].index, units[last].index + units[last][0].length);
    const key = (first, last) => {
      const spelled = unit === "word" ? spell(first, last)?.replace(/\s+/g, " ") : spell(first, last);
      return ignoreCase ? spelled?.toLowerCase() : spelled;
    };
    for (let first = 0; first < units.length; first++) {
      for (let last = first + minLength - 1; last < units.length; last++) {
        const run = runs.get(key(first, last)) ?? {
          length: last - first + 1,
          places: [],
          longer: [key(first - 1, last), key(first, last + 1)],
        };
        run.places.push([documentNumber, Buffer.byteLength(text.slice(0, units[first].index)), spell(first, last)]);
        runs.set(key(first, last), run);
      }
    }
  });
  return [...runs.values()]
    .filter(
      ({ places, longer }) =>
        places.length >= minCount && longer.every((key) => runs.get(key)?.places.length !== places.length),
    )
    .map(({ length, places }) => ({ text: places[0][2], length, count: places.length, places }))
    .sort((a, b) => (order === "count" ? b.count - a.count : 0) || b.length - a.length || b.count - a.count);
}

function plain(repeat) {
  return (
    repeat && {
      ...repeat,
      places: Array.from(repeat.places, (place) => [place.documentNumber, place.documentOffset, place.text]),
    }
  );
}

const common = { unit: fc.constantFrom("word", "character"), ignoreCase: fc.boolean() };

test("maximal repeats are those of brute force", () => {
  const settings = fc.record({
    ...common,
    minLength: fc.integer({ min: 1, max: 3 }),
    minCount: fc.constantFrom(2, 3),
    order: fc.constantFrom("length", "count"),
    limit: fc.constantFrom(0, 2, 1000),
  });
  check(
    fc.property(documentsOf(PIECES, 16), settings, layouts, (texts, options, layout) => {
      const expected = bruteForce(texts, options);
      const { items, truncated } = corpusOf(texts, layout).repeats(options);
      expect([items.map(plain), truncated]).toEqual([
        expected.slice(0, options.limit),
        expected.length > options.limit,
      ]);
    }),
    200,
  );
});

test("the longest repeat, and the longest text common to two documents", () => {
  const three = fc.array(textsOf(PIECES, 12), { minLength: 3, maxLength: 3 });
  check(
    fc.property(three, fc.record(common), layouts, (texts, options, layout) => {
      const corpus = corpusOf(texts, layout);
      expect(plain(corpus.longestRepeat(options))).toEqual(bruteForce(texts, { ...options, minLength: 1 })[0]);
      const ofOuter = bruteForce([texts[0], "", texts[2]], { ...options, minLength: 1 });
      const inBoth = ofOuter.find(({ places }) => places[0][0] !== places.at(-1)[0]);
      expect(plain(corpus.longestCommonSubstring(2, 0, options))).toEqual(inBoth);
    }),
    100,
  );
});

test("a large vocabulary, with copies in different segments", () => {
  const words = Array.from({ length: 20_000 }, (_, number) => `w${number}`);
  const text = [...words, ...words.slice(100, 200), ...words.slice(17_000, 17_050)].join(" ");
  const { items } = Corpus.fromText(text, { segmentSize: 50_000 }).repeats({ minLength: 1 });
  expect(items.map(({ length, text }) => [length, text.split(" ")[0]])).toEqual([
    [100, "w100"],
    [50, "w17000"],
  ]);
});

test("places are bounded, and mistakes named", () => {
  const corpus = Corpus.fromText(["ab ab ab ab", "-ab"]);
  const { places, count } = corpus.longestCommonSubstring(0, 1, { placeLimit: 2 });
  expect([count, places.truncated, [...places.offsets]]).toEqual([5, true, [0, 12]]);
  expect(() => corpus.longestCommonSubstring(1, 1)).toThrow("two different documents");
  expect(() => corpus.repeats({ documents: [2] })).toThrow("from 0 to 1");
  expect(() => corpus.repeats({ minLength: 0 })).toThrow("minLength");
  expect(Corpus.fromText([]).longestRepeat()).toBeUndefined();
});
