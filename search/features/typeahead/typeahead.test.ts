import fc from "fast-check";
import { expect, test } from "vitest";
import { Corpus } from "../../corpus.js";
import { byteOrder, check, corpusOf, countsOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";

const PIECES = ["a", "a", "b", "é", "😀", "—", " ", "\n", "\r\n"];
const REST = { character: "[^]", word: "\\p{L}*", line: "[^\\r\\n]*" };

test("counts and continuations are those of brute force, key by key", () => {
  const units = fc.constantFrom(...Object.keys(REST));
  check(
    fc.property(
      documentsOf(PIECES, 25),
      textsOf(PIECES, 3),
      fc.boolean(),
      units,
      layouts,
      (texts, keys, wordStart, unit, layout) => {
        const found = (source) =>
          texts
            .flatMap((text) => [...text.matchAll(new RegExp(`${wordStart ? "(?<!\\p{L})" : ""}(?=(${source}))`, "gu"))])
            .map((match) => match[1])
            .filter((text) => text !== "");
        let typed = corpusOf(texts, layout).typeahead("", { wordStart });
        for (const key of ["", ...keys]) {
          typed = typed.narrow(key);
          expect(typed.count).toBe(found(typed.text).length);
          const expected = countsOf(found(typed.text + REST[unit])).sort(
            (a, b) => b.count - a.count || byteOrder(a, b),
          );
          const listing = { items: expected.slice(0, 3), truncated: expected.length > 3 };
          expect(typed.continuations({ unit, limit: 3 })).toEqual(listing);
        }
      },
    ),
    200,
  );
});

test("the prefixes of a key that are whole lines", () => {
  const documents = documentsOf(["a", "a", "é", "\n", "\r\n", "\r"], 20);
  check(
    fc.property(documents, textsOf(["a", "a", "a", "é", "\n"], 5), layouts, (texts, key, layout) => {
      const lines = texts.flatMap((text) => text.split(/\r\n|\r|\n/)).filter((line) => line && key.startsWith(line));
      expect(corpusOf(texts, layout).linePrefixes(key)).toEqual(countsOf(lines).sort(byteOrder));
    }),
    200,
  );
  const stray = Corpus.fromText(Buffer.from("a\xffab\nabc", "latin1"));
  expect(stray.linePrefixes("abcd")).toEqual([{ text: "abc", count: 1 }]);
});

test.each(["sa", "csa", "kgram"])("%s follows a long text across cuts", (backend) => {
  const text = "abc".repeat(100);
  let typed = Corpus.fromText(text, { backend, segmentSize: 110 }).typeahead();
  for (const key of text.slice(0, 150)) typed = typed.narrow(key);
  expect(typed.count).toBe(51);
  expect(typed.narrow("x").narrow(text).count).toBe(0);
  expect(Corpus.fromText(text, { backend }).typeahead("b").continuations({ limit: 1 }).items).toEqual([
    { text: text.slice(1, 202), count: 33 },
  ]);
});

test("mistakes are named", () => {
  const corpus = Corpus.fromText("abc");
  const typed = corpus.typeahead("a");
  expect(() => typed.continuations({ unit: "page" })).toThrow("character, word, line");
  expect(() => typed.narrow(1)).toThrow("must be a string");
  corpus.close();
  expect(() => typed.narrow("b")).toThrow("closed");
  expect(Corpus.fromText([]).typeahead("a").count).toBe(0);
});
