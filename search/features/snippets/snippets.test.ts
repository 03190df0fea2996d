import fc from "fast-check";
import { expect, test } from "vitest";
import { expectedMatches } from "../../../executors/testing/oracle.js";
import { Corpus } from "../../corpus.js";
import { check, corpusOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";

const PIECES = ["a", "b", " ", "é", "a\u0301", "😀", "👩🏽‍🔬", "🇫🇷", "\n", "\r\n"];
const size = (text) => Buffer.byteLength(text);

/** The byte ranges of each character or line, and where the next one starts. */
function unitsOf(text, unit) {
  const found =
    unit === "line"
      ? Array.from(text.matchAll(/(?!$)([^\r\n]*)(?:\r\n|\n|$)/g), ({ index, 0: held, 1: shown }) => [
          index,
          shown,
          held,
        ])
      : Array.from(new Intl.Segmenter().segment(text), ({ index, segment }) => [index, segment, segment]);
  return found.map(([index, ...ends]) => ["", ...ends].map((end) => size(text.slice(0, index) + end)));
}

function bruteForce(text, pattern, report, unit, context) {
  const units = unitsOf(text, unit);
  const unitAt = (offset) => units.findLastIndex(([start]) => start <= offset);
  const spans = expectedMatches([text], pattern, "", report);
  const windows = [];
  for (const [offset, length] of spans) {
    const [from] = units[Math.max(0, unitAt(offset) - context)];
    const [, to, next] = units[Math.min(units.length - 1, unitAt(offset + length - 1) + context)];
    if (windows.length === 0 || from > windows.at(-1).next) windows.push({ from, to, next });
    const last = windows.at(-1);
    Object.assign(last, { to: Math.max(last.to, to, offset + length), next: Math.max(last.next, next) });
  }
  return windows.map(({ from, to }) => ({
    from,
    text: Buffer.from(text).toString("utf8", from, to),
    marked: Array.from({ length: to - from }, (_, at) =>
      spans.some(([start, length]) => start <= from + at && from + at < start + length),
    ),
  }));
}

test("snippets are the merged windows of brute force", () => {
  const patterns = fc.constantFrom("a", "b+", "a[^b]*b", "\\s", "é|🇷", "\\p{M}|🔬");
  const settings = fc.record({
    report: fc.constantFrom("leftmost", "all"),
    unit: fc.constantFrom("character", "line"),
    context: fc.nat(3),
  });
  check(
    fc.property(documentsOf(PIECES, 16), patterns, settings, layouts, (texts, pattern, options, layout) => {
      const found = corpusOf(texts, layout).snippets(pattern, options).items;
      expect(
        found.map(({ documentNumber, documentOffset, text, parts }) => ({
          documentNumber,
          from: documentOffset,
          text,
          marked: parts.flatMap((part) => Array(size(part.text)).fill(part.matched)),
        })),
      ).toEqual(
        texts.flatMap((text, documentNumber) =>
          bruteForce(text, pattern, options.report, options.unit, options.context).map((each) => ({
            documentNumber,
            ...each,
          })),
        ),
      );
    }),
    200,
  );
});

test("loose space finds what \\s+ does, at the original offsets", () => {
  const pieces = ["a", "b", " ", "\t", "\r\n", "\u00a0"];
  check(
    fc.property(documentsOf(pieces, 20), textsOf(pieces, 4, 1), layouts, (texts, text, layout) => {
      const matches = corpusOf(texts, layout).search(text, { fixed: true, looseSpace: true });
      expect(Array.from(matches, ({ offset, length }) => [offset, length])).toEqual(
        expectedMatches(texts, text.replace(/\s+/g, "\\s+"), "", "leftmost"),
      );
    }),
    80,
  );
  expect(() => Corpus.fromText("a").search("a b", { looseSpace: true })).toThrow("needs fixed");
});

test("HTML keeps the text as text", () => {
  const [snippet] = Corpus.fromText(["x", `1\n<a href="x">Tom & 'Jerry'</a>`]).snippets("& '", {
    unit: "line",
    context: 0,
  }).items;
  expect(snippet).toMatchObject({ document: "1", line: 2, offset: 3, length: 29 });
  expect(snippet.html).toBe("&lt;a href=&quot;x&quot;&gt;Tom <mark>&amp; &#39;</mark>Jerry&#39;&lt;/a&gt;");
});

test("a limit says that it cut, also for matches found before", () => {
  const corpus = Corpus.fromText("color, then a long way on, colour");
  for (const sought of ["colou?r", corpus.searchNear("color", { edits: 1 })]) {
    const { items, truncated } = corpus.snippets(sought, { context: 1, limit: 1 });
    expect([items.map(({ html }) => html), truncated]).toEqual([["<mark>color</mark>,"], true]);
    expect(corpus.snippets(sought, { context: 1 })).toMatchObject({ items: { length: 2 }, truncated: false });
  }
});
