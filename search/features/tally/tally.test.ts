import fc from "fast-check";
import { expect, test } from "vitest";
import { Deadline } from "../../../executors/limits/limits.js";
import { lower } from "../../../executors/lowering/lower.js";
import { REPORTS } from "../../../executors/query/query.js";
import { parsePattern } from "../../../executors/syntax/parse.js";
import { expectedMatches } from "../../../executors/testing/oracle.js";
import { Corpus } from "../../corpus.js";
import { prepare } from "../../query/search-options.js";
import { byteOrder, check, corpusOf, countsOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";
import { isCheapToList, tallyByCursors } from "./cursor-tally.js";

const ATOMS = [
  "a",
  "b",
  "é",
  " ",
  "[ab]",
  "[ab]+",
  "a+",
  "\\w+",
  "b?",
  "a*",
  "(?:a|ab)",
  "[^a]",
  ".+?",
  "\\b",
  "^",
  "$",
];

function byCursors(corpus, pattern, report = "leftmost", allowance = Infinity) {
  const { index } = corpus.source;
  const root = lower(parsePattern(pattern), index.statistics.alphabet, false);
  const counts = tallyByCursors(index, root, report, new Deadline(), allowance);
  return counts && Array.from(counts, ([bytes, count]) => ({ text: Buffer.from(bytes, "latin1").toString(), count }));
}

test("a tally is that of RegExp's matches, by either route", () => {
  let walks = 0;
  const documents = documentsOf(["a", "b", "ab", "é", " ", "\n", "\r\n"], 14);
  check(
    fc.property(
      documents,
      textsOf(ATOMS, 3, 1),
      fc.constantFrom(...REPORTS),
      layouts,
      (texts, pattern, report, layout) => {
        const bytes = Buffer.from(texts.join(""));
        const spans = expectedMatches(texts, pattern, "", report).filter(([, length]) => length > 0);
        const expected = countsOf(spans.map(([offset, length]) => bytes.toString("utf8", offset, offset + length)));
        expected.sort((a, b) => b.count - a.count || byteOrder(b, a));
        const corpus = corpusOf(texts, layout);
        const whole = { items: expected, truncated: false, distinct: expected.length, total: spans.length };
        expect(corpus.tally(pattern, { report })).toEqual(whole);
        const top = { ...whole, items: expected.slice(0, 2), truncated: expected.length > 2 };
        expect(corpus.tally(pattern, { report, executor: "scan", limit: 2 })).toEqual(top);
        const walked = byCursors(corpus, pattern, report);
        if (walked === undefined) return;
        walks++;
        expect(walked.sort(byteOrder)).toEqual(expected.sort(byteOrder));
      },
    ),
    300,
  );
  expect(walks).toBeGreaterThan(100);
});

test.each(["sa", "csa"])("%s counts from cursor sizes exactly when matches cannot overlap", (backend) => {
  const corpus = Corpus.fromText("that colour, that color; aaa banana\n".repeat(500), { backend, segmentSize: 5000 });
  for (const pattern of ["that", "colou?r", "\\w+", "\\bco[a-z]+\\b", "[a-z]"]) {
    expect(byCursors(corpus, pattern, "leftmost", 1), pattern).toBeDefined();
  }
  for (const pattern of ["aa", "ana", "\\w\\w"]) expect(byCursors(corpus, pattern), pattern).toBeUndefined();
  expect(corpus.tally("aa|ana").items).toEqual([
    { text: "ana", count: 500 },
    { text: "aa", count: 500 },
  ]);
});

test("no walk is tried for a pattern with a rare literal", () => {
  const { index } = Corpus.fromText(`${"the ".repeat(100_000)}biology`).source;
  const isRare = (pattern) => isCheapToList(index, prepare(index, pattern, {}).estimate());
  expect(["[a-z]+ology", "th[a-z]+", "ology|the"].map(isRare)).toEqual([true, false, false]);
});

test("long matches across cuts, and many distinct ones", () => {
  const words = Array.from({ length: 3000 }, (_, number) => `w${number % 1500}`);
  const long = "x".repeat(300);
  const tally = Corpus.fromText([long, ...words, long, long].join(" "), { segmentSize: 250 }).tally("\\w+", {
    limit: 1,
  });
  expect(tally).toEqual({ items: [{ text: long, count: 3 }], truncated: true, distinct: 1501, total: 3003 });
});

test("a stray separator byte is no edge of a document", () => {
  const corpus = Corpus.fromText(Buffer.from("ab\xffab\nab", "latin1"));
  expect(corpus.tally("^ab").items).toEqual([{ text: "ab", count: 2 }]);
});

test("a tally of a group or a template is that of RegExp's captures", () => {
  const patterns = fc.constantFrom(
    "(?<x>a+)(b)?",
    "(?<x>a)|(é)",
    "(?=(?<x>..))(b)?",
    "(?<x>.)\\1(b*)",
    "(?<=(?<x>b))( )",
  );
  const choices = fc.constantFrom(
    [{}, (m) => m[0]],
    [{ group: 2 }, (m) => m[2]],
    [{ group: "x" }, (m) => m[1]],
    [{ template: "$2$$$x" }, (m) => `${m[2] ?? ""}$${m[1] ?? ""}`],
    [{ template: ["$", "{1}st é$ $0"].join("") }, (m) => `${m[1] ?? ""}st é$ ${m[0]}`],
  );
  check(
    fc.property(
      documentsOf(["a", "b", "é", " "], 20),
      patterns,
      choices,
      layouts,
      (texts, pattern, [options, textOf], layout) => {
        const made = texts.flatMap((text) => Array.from(text.matchAll(new RegExp(pattern, "gu")), textOf));
        const { items } = corpusOf(texts, layout).tally(pattern, options);
        expect(items.toSorted(byteOrder)).toEqual(countsOf(made.filter(Boolean)).sort(byteOrder));
      },
    ),
    100,
  );
});

test.each([
  [{ group: 3 }, "no group 3; it has 1 to 2, x"],
  [{ template: "$1st" }, "no group 1st"],
  [{ group: -1 }, "whole number"],
  [{ group: 1, template: "$1" }, "not both"],
])("%j is refused", (options, message) => {
  expect(() => Corpus.fromText("c").tally("(?<x>a)(b)", options)).toThrow(message);
});
