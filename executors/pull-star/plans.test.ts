/** From pattern to printed plan. */
import { expect, test } from "vitest";
import { Execution } from "../execute.js";
import { parsePattern } from "../syntax/parse.js";
import { index } from "../testing/running.js";

const rows = Array.from({ length: 20_000 }, (_, at) => `${at}|${["SHIP", "RAIL", "MAIL"][at % 3]}|some words here|`);
const corpus = index([`${rows.join("\n")}\n1|TRUCK|biological|\n2|AIR|a king and a queen|\n3|AIR|king|\n`]);

function plan(pattern, executor) {
  const text = new Execution(corpus, parsePattern(pattern), { executor }).explain();
  return text
    .split("\n")
    .slice(1)
    .map((line) => line.trim());
}

test.each([
  [
    "\\|(TRUCK|AIR)\\|",
    "pull-star",
    [
      "1. look up 2 tokens in the index",
      "\\|TRUCK\\|: 1 hit",
      "\\|AIR\\|: 2 hits",
      "2. report the candidates: each is a match",
    ],
  ],
  [
    "[a-z]+ological",
    "pull-star",
    [
      "1. look up 1 token in the index",
      "[a-w]ological: 1 hit, all on a part such as ological and checked in the text",
      "2. read backward over [a-w]+ to find the start",
      "3. verify forward with the DFA",
    ],
  ],
  ["king.*words", "pull-star", ["1. look up 1 token in the index", "king: 2 hits", "2. verify forward with the DFA"]],
  ["Zebra", "pull-star", ["1. nothing can match: the text lacks a byte that the pattern needs"]],
  [
    ".*",
    "pull-star",
    ["1. scan 548,948 bytes: nothing is selective, so every position is a candidate", "2. verify forward with the DFA"],
  ],
  ["TRUCK", "scan", ["1. scan 548,948 bytes with a SIMD filter for", "T at 0", "2. verify forward with the DFA"]],
])("%s with %s", (pattern, executor, expected) => {
  expect(plan(pattern, executor)).toEqual(expected);
});

test("counting a literal locates nothing", () => {
  const counted = index([rows.join("\n")]);
  counted.segments[0].index.locateRanks = () => expect.unreachable();
  expect(new Execution(counted, parsePattern("AIL\\|"), { report: "starts" }).count()).toBe(13_333);
});
