/** What the conformance suite's tiny texts cannot show: long lists, dead text, limits and the printed tree. */
import { describe, expect, test } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { corpusInMemory } from "../../ds-lib/corpus/load-corpus.js";
import { Execution } from "../execute.js";
import { REPORTS } from "../query/query.js";
import { parsePattern } from "../syntax/parse.js";
import { breakDown, OPERATOR_NAMES } from "./breakdown.js";

function index(text, segmentBytes = 1 << 20) {
  return corpusInMemory([{ name: "", bytes: Buffer.from(text) }], DEFAULT_BACKEND, {}, segmentBytes);
}

function execution(corpus, pattern, options) {
  return new Execution(corpus, parsePattern(pattern), { executor: "black-box", ...options });
}

function find(corpus, pattern, options) {
  const { positions, lengths, count } = execution(corpus, pattern, options).collect();
  return Array.from({ length: count }, (_, at) => `${positions[at]}+${lengths[at]}`).join(" ");
}

/** `corpus` with only the black-box level of its back end, at these prices. */
function withoutCursors(corpus, costs = {}) {
  for (const segment of corpus.segments) {
    const { index } = segment;
    segment.index = { length: index.length, readUnit: 16, costs: { ...index.costs, ...costs } };
    for (const call of ["read", "count", "estimate", "locate"]) segment.index[call] = index[call].bind(index);
  }
  return corpus;
}

let state = 7;
const TEXT = Array.from({ length: 20_000 }, () => {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return ["a", "a", "a", "b", "b", "ab", "c", " ", "é", "ж", "\n"][(state >>> 16) % 11];
}).join("");

describe("on lists of many batches it agrees with the scan", () => {
  const whole = index(TEXT);
  const corpus = withoutCursors(index(TEXT, 7001));
  test.each([
    "a.*b",
    "c.*a.+b",
    "[^c\\n]+a",
    "(a|ab|b)+c",
    "(ab?)*a\\b",
    "\\w{2,4}\\s+\\p{L}{2}",
    "(a+b*)*",
    "(ab|ba){2,}",
    "^.*(é|cc)?$",
    "(\\w+ ?)+é",
  ])("%s", (pattern) => {
    for (const report of REPORTS) {
      expect(find(corpus, pattern, { report })).toBe(find(whole, pattern, { report, executor: "scan" }));
    }
  });
});

test("a dear locate is made in pieces, and loses nothing at a segment's end", () => {
  const text = `${TEXT.slice(0, 300)}${"a".repeat(60)}`;
  const corpus = withoutCursors(index(text, 43), { locate: 2e7 });
  for (const pattern of ["a", "ab", "[ab]"]) {
    expect(find(corpus, pattern, { report: "all" })).toBe(find(index(text), pattern, { report: "all" }));
  }
});

test("dead text is not searched, and a literal may straddle several extents", () => {
  const { backend, segments } = index("ab--abc--c-abc");
  const extents = [
    [0, 0, 1],
    [0, 5, 1],
    [0, 9, 1],
    [0, 11, 4],
  ];
  const corpus = new CorpusIndex(backend, segments, index("abcabc").documents, { extents, straySeparators: false });
  expect(find(corpus, "abc|-")).toBe("0+3 3+3");
  expect(find(corpus, "c[a-]")).toBe("2+2");
});

describe("on one repeated letter", () => {
  const corpus = index(`${"a".repeat(200_000)}b`);

  test.each(["(a*)*b", "(a+a+)+b", "a+b", "^a*b$"])("%s is answered", (pattern) => {
    expect(find(corpus, pattern)).toBe("0+200001");
  });

  test("lists that explode are refused", () => {
    expect(() => find(corpus, "a+", { report: "all" })).toThrow(
      expect.objectContaining({ code: "TOO_MANY_RESULTS", message: expect.stringContaining("use pull-star") }),
    );
  });

  test("the deadline is kept", () => {
    expect(() => find(corpus, "(aa)+b", { timeoutMs: 20 })).toThrow(expect.objectContaining({ code: "TIMEOUT" }));
  });
});

test("explain prints the operator tree with its leaves' counts", () => {
  const corpus = index("1|AIR|x\n2|REG AIR|y\n3|TRUCK|z\n");
  expect(execution(corpus, "^\\d.*\\|(TRUCK|AIR)\\|", { report: "all" }).explain()).toBe(
    `black-box on sa (1 segment), report all
1. Combine sorted lists of hits, from the leaves up:
     concatenate
       check ^ in the text
       check [123] in the text
       wildcard [ -|]*
       locate "\\|": 6 hits
       union
         locate "TRUCK": 1 hit
         locate "AIR": 2 hits
       locate "\\|": 6 hits
2. Report the list.`,
  );
  expect(execution(corpus, "[A-Z][xyz]").explain()).toContain("locate [xyz]: 3 hits");
});

test("the breakdown counts what the pattern for each operator finds", () => {
  const corpus = index(TEXT);
  const patterns = { union: "ab|c", concatenation: "abc", repeat: "(ab)+", wildcard: "ab.*c" };
  for (const name of OPERATOR_NAMES) {
    expect(breakDown(corpus, name, "ab", "c").count).toBe(
      execution(corpus, patterns[name], { report: "all", executor: "scan" }).count(),
    );
    expect(breakDown(corpus, name, "absent", "c").count).toBe(name === "union" ? TEXT.split("c").length - 1 : 0);
  }
});
