import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { Corpus } from "../corpus.js";

const texts = ["née 1999-12, died 2001", "", "x 2020-01 y"];
const corpus = Corpus.fromText(texts);

test.each([
  /(?<year>\d{4})(?:-(?<month>\d\d))?/g,
  /(?<=(\S+) )\d+(?=(-\d+)?)/g,
  /(?:(n)|(é)|e)+|(?<__proto__>y)$/g,
  /\d+/g,
  /()$/g,
  runInNewContext("/(\\d)\\1/g"),
])("the captures and groups of %s are V8's", (regexp) => {
  const expected = texts.flatMap((text) => [...text.matchAll(regexp)]);
  const matches = [...corpus.search(regexp)];
  expect(matches.map(({ captures }) => captures)).toStrictEqual(expected.map((match) => [...match]));
  expect(matches.map(({ groups }) => groups && Object.entries(groups))).toEqual(
    expected.map(({ groups }) => groups && Object.entries(groups)),
  );
  for (const { captures, captureOffsets } of matches) {
    expect(captureOffsets.map((bounds) => bounds && corpus.extract(bounds[0], bounds[1] - bounds[0]))).toEqual(
      captures,
    );
  }
});

test("offsets count bytes of the corpus, and go by name too", () => {
  const { captureOffsets } = corpus.search("(?P<year>2020)-(x)?").at(0);
  expect(captureOffsets).toEqual([[25, 30], [25, 29], undefined]);
  expect(captureOffsets.groups.year).toEqual([25, 29]);
});

test("an overlapping match has the groups of the preferred way to match just its text", () => {
  const matches = Corpus.fromText("aab").search("(a+)(a?b?)", { report: "all" });
  expect([...matches].map(({ captures }) => captures.join())).toEqual(["a,a,", "aa,aa,", "aab,aa,b", "a,a,", "ab,a,b"]);
});

test("groups before \\K are those of the whole attempt, and their numbers run on through a list", () => {
  const keys = Corpus.fromText("ab=1cd=2").search(String.raw`([a-z\d]+)=\K\d`, { pcre: true });
  expect([...keys].map(({ captures }) => captures.join())).toEqual(["1,ab", "2,cd"]);
  const doubled = Corpus.fromText("ab bb aa").search([String.raw`(a)\1`, String.raw`(b)\1`]);
  expect([...doubled].map(({ captures }) => captures.join())).toEqual(["bb,,b", "aa,a,"]);
});
