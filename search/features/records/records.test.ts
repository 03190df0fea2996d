import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePattern } from "../../../executors/syntax/parse.js";
import { expectedMatches } from "../../../executors/testing/oracle.js";
import { Corpus } from "../../corpus.js";
import { check, corpusOf, countsOf, documentsOf, layouts, textsOf } from "../../testing/corpora.js";
import { LineLayout } from "./line-layout.js";
import { Selector } from "./selector.js";

const PIECES = ["a", "b", "é", "\n", "\r\n", "\r"];
const MARKS = { start: "<<", end: "/>" };
const SHAPES = { line: /(?!$)([^\r\n]*)(?:\r\n|\r|\n|$)/g, document: /^([\s\S]*)/g, block: /(<<.*?\/>)/gs };

const { query: queries } = fc.letrec((tie) => ({
  query: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("a", "b", "é", "ab", "a[^é]*b", "^a", "b$", "^$", "", "x", "(?=a)", "(.)\\1"),
    fc.record({ and: fc.array(tie("query"), { maxLength: 3 }) }),
    fc.record({ or: fc.array(tie("query"), { maxLength: 3 }) }),
    fc.record({ not: tie("query") }),
  ),
}));

const blocks = fc.tuple(textsOf([...PIECES, "/>"], 2), textsOf(PIECES, 5)).map(([gap, body]) => `${gap}<<${body}/>`);
const cases = fc.oneof(
  fc.tuple(fc.constantFrom("line", "document"), documentsOf(PIECES, 16)),
  fc.tuple(fc.constant("block"), fc.array(fc.string({ unit: blocks, maxLength: 3 }), { minLength: 1, maxLength: 2 })),
);

/** Each record, with the offset at which it stops holding bytes, and a test of a pattern. */
function bruteForce(texts, kind) {
  const size = (text) => Buffer.byteLength(text);
  return texts
    .flatMap((whole, documentNumber) =>
      Array.from(whole.matchAll(SHAPES[kind]), ({ index, 0: held, 1: text }) => {
        const documentOffset = size(whole.slice(0, index));
        const offset = size(texts.slice(0, documentNumber).join("")) + documentOffset;
        const line = whole.slice(0, index).split(/\r\n|\r|\n/).length;
        const place = { document: String(documentNumber), documentNumber, documentOffset, line, offset };
        // A block starts and ends with a mark, so only an empty match at its end needs ruling out.
        const has = (pattern) => {
          const found = expectedMatches([text], pattern, "", "leftmost");
          return found.some(([start]) => kind !== "block" || start < size(text));
        };
        return { record: { ...place, length: size(text), text }, stop: offset + size(held), has };
      }),
    )
    .map((each, number) => ({ ...each, record: { ...each.record, number } }));
}

function holds(query, has) {
  if (typeof query === "string") return has(query);
  if ("not" in query) return !holds(query.not, has);
  return query.and?.every((term) => holds(term, has)) ?? query.or.some((term) => holds(term, has));
}

test("records and selections are those of brute force", () => {
  check(
    fc.property(cases, queries, queries, layouts, ([kind, texts], first, second, layout) => {
      const corpus = corpusOf(texts, layout);
      let records = corpus.records(kind === "block" ? MARKS : kind);
      let expected = bruteForce(texts, kind);
      for (const query of [undefined, first, second]) {
        if (query !== undefined) {
          records = records.select(query);
          expected = expected.filter(({ has }) => holds(query, has));
        }
        const all = expected.map(({ record }) => record);
        expect([...records]).toEqual(all);
        expect([records.length, records.slice(1, 4), records.slice(-2)]).toEqual([
          all.length,
          all.slice(1, 4),
          all.slice(-2),
        ]);
        expect([0, -1, 99, -99].map((at) => records.at(at))).toEqual([0, -1, 99, -99].map((at) => all.at(at)));
        const offsets = [...Array(corpus.size + 1).keys()];
        expect(offsets.map((offset) => records.atOffset(offset)?.number)).toEqual(
          offsets.map(
            (offset) => expected.find(({ record, stop }) => record.offset <= offset && offset < stop)?.record.number,
          ),
        );
        const counts = records.countByDocument().map(({ document, count }) => ({ text: document, count }));
        expect(counts).toEqual(countsOf(all.map(({ document }) => document)));
      }
    }),
    250,
  );
});

test("an AND starts from its rarest term, and checks a common one record by record", () => {
  const lines = Array.from({ length: 6000 }, (_, n) => `${n % 4 ? "common " : ""}${n % 1500 < 2 ? "rare " : ""}often`);
  const corpus = Corpus.fromText(lines.join("\n"), { segmentSize: 30_000 });
  const { index } = corpus.source;
  const [common, rare] = ["common", "rare"].map((text) => ({ kind: "pattern", syntax: parsePattern(text) }));
  const not = { kind: "not", term: rare };
  const selector = new Selector(index, new LineLayout(index), { from: 0, to: index.length }, {});
  expect(selector.rarestFirst([not, common, rare])).toEqual([rare, common, not]);
  const numbers = (query) => Array.from(corpus.records().select(query), ({ number }) => number);
  expect(numbers({ and: ["common", "often", "rare"] })).toEqual([1, 1501, 3001, 4501]);
  expect(numbers({ and: [{ not: "common" }, "rare"] })).toEqual([0, 1500, 3000, 4500]);
});

test("one mark may both open and close", () => {
  const fenced = Corpus.fromText("a```b```c``````").records({ start: "```", end: "```" });
  expect(Array.from(fenced, ({ text }) => text)).toEqual(["```b```", "``````"]);
});

test("mistakes are named, with the line of an unclosed block", () => {
  const blocksOf = (texts) => () => Corpus.fromText(texts).records(MARKS);
  expect(blocksOf("<</>\n<<a\n<<b/>")).toThrow('0, line 2: no "/>" closes this "<<" before the next one');
  expect(blocksOf(["", "\n\n<<a", "/>"])).toThrow('1, line 3: no "/>" closes this "<<" before the end');
  const corpus = Corpus.fromText("a");
  expect(() => corpus.records({ start: "", end: "x" })).toThrow("two marks");
  for (const query of [null, 3, { and: "a" }, { and: [], not: "a" }]) {
    expect(() => corpus.records().select(query)).toThrow("a query is a pattern");
  }
  expect(Corpus.fromText([]).records().select({ not: "a" }).length).toBe(0);
});
