/** Word lists against the union of their words, which the conformance suite checks against V8. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { Execution } from "../../executors/execute.js";
import { REPORTS } from "../../executors/query/query.js";
import { EFFORT, find, index, seed } from "../../executors/testing/running.js";
import { WordExecutor } from "../../executors/words/word-executor.js";
import { WordList } from "../../executors/words/word-list.js";
import { parserFor } from "./patterns.js";
import { searchRequest } from "./request.js";
import { Search } from "./search.js";

const UNITS = [..."aaaabbkKKsſ éÉ.\n😀", "e\u0301", "\r\n", "aaaaaaaa", "abababab"];
const strings = (minLength, maxLength) =>
  fc.array(fc.constantFrom(...UNITS), { minLength, maxLength }).map((units) => units.join(""));

test("a long list matches what the union of its words does", () => {
  const settings = fc.record({
    ignoreCase: fc.boolean(),
    lines: fc.boolean(),
    whole: fc.constantFrom(undefined, undefined, "word", "line"),
    report: fc.constantFrom(...REPORTS),
    eitherForm: fc.boolean(),
    withEmpty: fc.constantFrom(false, false, false, true),
    backend: fc.constantFrom("sa", "sa", "csa"),
    shortest: fc.constantFrom(1, 2, 4),
  });
  const lists = fc.array(strings(1, 5), { minLength: 50, maxLength: 60 });
  fc.assert(
    fc.property(lists, fc.array(fc.nat(99), { maxLength: 40, size: "max" }), settings, (drawn, picks, given) => {
      const { eitherForm, withEmpty, backend, shortest, ...options } = given;
      const words = drawn.map((word, at) => (word.length < shortest ? word + drawn.at(at - 1) : word));
      if (withEmpty) words[7] = "";
      const text = picks
        .map((pick) => words[pick]?.[pick % 3 ? "toString" : "toUpperCase"]() ?? " \n"[pick & 1])
        .join("");
      const corpus = index(
        [text, Buffer.from([0x61, 0xff, 0x62, 0xc3]), text.slice(3).toWellFormed()],
        findBackend(backend),
        150,
      );
      const request = searchRequest(words, { ...options, fixed: true }, { eitherForm });
      const { syntax, options: run } = new Search(request);
      const expected = find(corpus, parserFor(request)(words), "", { ...run, executor: "scan" });
      expect(find(corpus, syntax, "", run)).toEqual(expected);
      const list = WordList.of(syntax);
      const executor = new WordExecutor(list, list.table(), !withEmpty && "always");
      expect(find(corpus, { kind: "text", text: "a" }, "", { ...run, executor })).toEqual(expected);
    }),
    { seed, numRuns: 60 * EFFORT },
  );
});

function entriesOf(text, patterns, options) {
  const corpus = index([text]);
  const search = new Search(searchRequest(patterns, options));
  const { positions, lengths, count } = search.execute(corpus).collect();
  const entryOf = search.entries(corpus);
  return Array.from({ length: count }, (_, at) => entryOf(positions[at], lengths[at]));
}

test("each match belongs to the first entry that has it", () => {
  const padding = Array.from({ length: 100 }, (_, at) => `absent${at}`);
  for (const more of [[], padding]) {
    expect(entriesOf("He, SHE, hers", ["hers", "she", "he", "HE", ...more], { ignoreCase: true })).toEqual([2, 1, 0]);
    expect(entriesOf("a.b axb", ["axb", "a\\.b", ...more], {})).toEqual([1, 0]);
  }
  expect(entriesOf("12 ab a1", ["(a)(\\d)", /\d+/, "(a)b"], {})).toEqual([1, 2, 0]);
});

test("twenty thousand k-mers, across chunks", () => {
  const below = seededRandom(1);
  const text = Array.from({ length: 200_000 }, () => "ACGT"[below(4)]).join("");
  const kmers = Array.from({ length: 20_000 }, (_, at) => text.slice(10 * at, 10 * at + 21)).slice(0, -2);
  const { syntax } = new Search(searchRequest(kmers, {}));
  const { positions, count } = new Execution(index([text]), syntax, { report: "all" }).collect();
  expect(count).toBe(kmers.length);
  expect(kmers.findIndex((_, at) => positions[at] !== 10 * at)).toBe(-1);
});
