/** From pattern to printed plan. The table is in plans.txt; `vitest -u` rewrites its plans. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { Execution } from "../execute.js";
import { parsePattern } from "../syntax/parse.js";
import { index } from "../testing/running.js";

const below = seededRandom(1);
const oneOf = (choices) => choices[below(choices.length)];
const WORDS = "the the the of of and and a some words here quick final pending regular bold even special".split(" ");
const rows = Array.from({ length: 20_000 }, (_, at) => {
  const comment = Array.from({ length: 2 + below(4) }, () => oneOf(WORDS)).join(" ");
  return `${at}|${["SHIP", "RAIL", "MAIL"][at % 3]}|${comment}|`;
});
const RARE = [
  "1|TRUCK|biological|",
  "2|AIR|a king and a queen|",
  '3|AIR|king, "colour" and color, café|',
  "4|AIR|ann@example.org at 10.0.0.12, 0x1f2e|",
];
const table = `${[...rows, ...RARE].join("\n")}\n`;
const letters = (alphabet, length) => Array.from({ length }, () => oneOf(alphabet)).join("");
const CORPORA = {
  rows: index([table]),
  "rows in kgram": index([table], findBackend("kgram")),
  "rows in sketch": index([table], findBackend("sketch")),
  protein: index([letters("ACDEFGHIKLMNPQRSTVWY", 400_000)]),
  dna: index([letters("ACGT", 400_000)]),
};

test("each pattern of the table gets its plan", async () => {
  const path = new URL("plans.txt", import.meta.url);
  const cases = [...readFileSync(path, "utf8").matchAll(/^# (\S+) on ([^:]+): (.*)$/gm)];
  expect(cases.length).toBeGreaterThanOrEqual(40);
  const printed = cases.map(([heading, executor, corpus, pattern]) => {
    const plan = new Execution(CORPORA[corpus], parsePattern(pattern), { executor }).explain();
    return `${heading}${plan.slice(plan.indexOf("\n"))}\n`;
  });
  await expect(printed.join("\n")).toMatchFileSnapshot("plans.txt");
});

test("counting a literal locates nothing", () => {
  const counted = index([rows.join("\n")]);
  counted.segments[0].index.locateRanks = () => expect.unreachable();
  expect(new Execution(counted, parsePattern("AIL\\|"), { report: "starts" }).count()).toBe(13_333);
});
