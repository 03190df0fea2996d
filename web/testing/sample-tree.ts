import { seededRandom } from "../../ds-lib/seeded-random.js";

const WORDS = ["cat", "Cat", "cats", "dog", "bird", "café", "a.b", "a-b", "fish", "of", "the", "and", "😀"];

export function randomLines(seed: number, count: number, end = "\n"): string {
  const random = seededRandom(seed);
  const line = (): string => Array.from({ length: random(5) }, () => WORDS[random(WORDS.length)]).join(" ");
  return Array.from({ length: count }, () => line() + end).join("");
}

export const MARKUP_NAME = 'odd/<img src=x onerror=alert(1)> "&#%.txt';
export const MARKUP_TEXT = "<script>alert(1)</script> markup <b>bold</b>";

/** The files that are indexed. */
export const SAMPLE = {
  "README.md": "The résumé of a zebra\nzebra zebra zebra okapi\n",
  "docs/guide.md": `${randomLines(1, 60)}an okapi met\na zebra\n`,
  "empty.txt": "",
  "logs/app.log": randomLines(2, 3000),
  "logs/long.txt": `${"é".repeat(5000)} needle ${"x".repeat(5000)} needle\n`,
  [MARKUP_NAME]: `${MARKUP_TEXT}\n`,
  "src/a.c": randomLines(3, 200),
  "src/deep/b.c": `${randomLines(4, 200, "\r\n")}cat without an end`,
  "src/deep/c.py": randomLines(5, 100),
  "src.txt": randomLines(6, 20),
};

/** Those that are not. */
export const UNINDEXED = {
  ".env": "secret\n",
  ".hidden.c": "secret\n",
  ".ignore": "private/\n",
  "private/key.c": "secret\n",
};
