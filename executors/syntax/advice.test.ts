import { expect, test } from "vitest";
import { smartCaseIgnores, unicodeHint } from "./advice.js";

const words = (text) => text.trim().split(/\s+/);

test.each([
  ...words(
    String.raw`\bпривет\b \büber café\b \w+ß \b(?:мир|дом) [\wé]+ [a-z&&[^aeiou]] [0-9--4] [[a-c][x-z]] \b{start}a`,
  ),
  "a{2, 3}",
])("%s wants --unicode", (pattern) => {
  expect(unicodeHint(pattern)).toMatch(/^.*--unicode.*$/);
});

test.each([
  ...words(
    String.raw`привет \bword\b \w+—\w+ (?u)\büber [[:alpha:]] [][] [+--] a[i][j] a&&b [a\-\-z] \\büber a{2,3} \[[a-z]\]\]`,
  ),
  "if (a) { 1 }",
])("%s does not", (pattern) => {
  expect(unicodeHint(pattern)).toBeUndefined();
});

test.each([
  [["abc"], true],
  [["abc", "Def"], false],
  [[String.raw`\W\pL\p{Lu}a(?P<Name>b)`], true],
  [[String.raw`\x41`], false],
  [["[a-Ω]"], false],
  [[String.raw`\w+`], false],
])("smart case on %j", (patterns, expected) => {
  expect(smartCaseIgnores(patterns, { ripgrep: true })).toBe(expected);
});
