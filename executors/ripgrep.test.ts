/** Matches, groups and refusals beside those of ripgrep 15. */
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { findRipgrep } from "../construct/testing/awkward-tree.js";
import { seededRandom } from "../ds-lib/seeded-random.js";
import { smartCaseIgnores } from "./syntax/advice.js";
import { whole } from "./syntax/combine.js";
import { withinLines } from "./syntax/line-mode.js";
import { parsePattern } from "./syntax/parse.js";
import { makePattern, makeText, pickFrom } from "./testing/pattern-maker.js";
import { EFFORT, findCompiled, findGroups, forced, index, seed } from "./testing/running.js";

const RIPGREP = findRipgrep();

const words = (text) => text.trim().split(/\s+/);
const WORDS = words("a b ab ba A привет Привет мир λόγος ΛΌΓΟΣ 中文 字 über é 4 ٣ _ - ſ k").concat(
  " ",
  " ",
  " ",
  "\u00a0",
  "\t",
);

/** Without `\A`: when ripgrep prints a line's matches, it takes that for the start of its buffer. */
const SHARED = {
  atoms: words(
    String.raw`a a b . . \w \w \W \d \s \S [^a] [а-я] привет и λ Σ 中 ü k \pL \p{Greek} \p{Han} \P{Lu} \x{61} [[:alpha:]]`,
  ),
  assertions: words(String.raw`^ $ \b \b \B \z`),
  quantifiers: words("* + ? {2} {0,2} {1,3} {2,}"),
  openings: words("( ( (?: (?P<name> (?i: (?U:"),
  looks: [],
  references: false,
};
const RUST = {
  ...SHARED,
  atoms: [
    ...SHARED.atoms,
    ...words(
      String.raw`[a-z&&[^aeiou]] [0-9--4] [[a-c][x-z]] [\w~~[a-и]] [\pL--\p{cyrillic}] []a] [^\W\d] \p{sc:grek} [\w&&[:^alpha:]]`,
    ),
    "(?x: a b )",
    "\\p{Lowercase letter}",
  ],
  assertions: [...SHARED.assertions, ...words(String.raw`\< \> \b{start} \b{end} \b{start-half} \b{end-half}`)],
  quantifiers: [...SHARED.quantifiers, "{1, 2}"],
};
const BYTES = {
  ...RUST,
  atoms: words(String.raw`a b . . \w \W \s [^a] \xFF [\x80-\xFF] \xD0 é k (?u:\w) (?u:.) \r`),
};
const PCRE = {
  ...SHARED,
  atoms: [...SHARED.atoms, ...words(String.raw`\h \H \R \N \Qa-\E [\Q-\Eb] \141 (?#x)a [[:upper:]] (?<=a|и) (?<!\w)`)],
  assertions: [...SHARED.assertions, "\\Z"],
  openings: [...SHARED.openings, "(?>"],
  looks: words("(?= (?!"),
  references: true,
  suffixes: ["", "", "?", "+"],
};

/** Each match as its offset and the bytes of it and of its first two groups, or "refused". */
function askRipgrep(bytes, pattern, flags) {
  const args = ["--no-config", "-a", "-E", "none", "--json", "-r", "$0|$1|$2", ...flags, "-e", pattern];
  const { status, stdout, stderr } = spawnSync(RIPGREP, args, { input: bytes, encoding: "utf8" });
  if (status === 2) return /limit|exceeds/.test(stderr) ? undefined : "refused";
  const raw = (data) => (data.text === undefined ? Buffer.from(data.bytes, "base64") : Buffer.from(data.text));
  const lines = stdout.split("\n").filter((line) => line.startsWith('{"type":"match"'));
  return lines.flatMap((line) => {
    const { absolute_offset: offset, submatches } = JSON.parse(line).data;
    return submatches.map(({ start, replacement }) => `${offset + start}:${raw(replacement).toString("latin1")}`);
  });
}

function askPullstar(bytes, pattern, flags, given, executor) {
  const has = (flag) => flags.includes(flag);
  const lineEnds = has("--crlf") ? "crlf" : has("--null-data") ? "nul" : "lf";
  const options = { lineEnds, pcre: has("-P"), unicode: !has("--no-unicode"), ...given };
  let syntax: unknown;
  try {
    syntax = parsePattern(pattern, {
      ...options,
      ignoreCase: has("-i") || (has("-S") && smartCaseIgnores([pattern], options)),
    });
    if (has("-w") || has("-x")) syntax = whole(has("-w") ? "word" : "line", syntax, options);
    syntax = withinLines(syntax, options);
  } catch (error) {
    if (error.name === "PatternError") return "refused";
    throw error;
  }
  const text = (row, group) =>
    row[2 * group] >= 0 ? bytes.toString("latin1", row[2 * group], row[2 * group + 1]) : "";
  const corpus = index([bytes]);
  const found = findGroups(corpus, syntax, { lines: true, lineEnds, executor });
  const compiled = given.ripgrep && String(findCompiled(corpus, syntax, { lines: true, lineEnds }));
  if (given.ripgrep && compiled !== String(found.map((row) => row.slice(0, 2)))) return `compiled: ${compiled}`;
  return found
    .filter(([start]) => start < bytes.length && !(has("--crlf") && bytes[start] === 0x0a))
    .map((row) => `${row[0]}:${[0, 1, 2].map((group) => text(row, group)).join("|")}`);
}

const nonEmpty = (found) => [found].flat().filter((match) => !match.includes(":|"));

function compare(count, make) {
  const random = seededRandom(seed);
  const differences = [];
  for (let round = 0; round < count * EFFORT; round++) {
    const { pattern, flags, options = { ripgrep: true }, extras = [], shown = (found) => found } = make(random);
    const ending = flags.includes("--crlf") ? "\r\n" : flags.includes("--null-data") ? "\0" : "\n";
    const units = [...WORDS.map((word) => Buffer.from(word).toString("latin1")), ...extras];
    const lines = Array.from({ length: 6 }, () => makeText(random(3) === 0 ? [..."ab "] : units, 6, random) + ending);
    const bytes = Buffer.from(lines.join(""), "latin1");
    const expected = askRipgrep(bytes, pattern, flags);
    const executor = pickFrom(["pull-star", ...Object.values(forced(random(20)))], random);
    if (expected === undefined) continue;
    const found = askPullstar(bytes, pattern, flags, options, executor);
    // With --null-data it misses some empty matches.
    const [theirs, ours] = [expected, found].map((each) => (ending === "\0" ? nonEmpty(each) : shown(each)));
    if (JSON.stringify(ours) === JSON.stringify(theirs)) continue;
    const only = (first, second) =>
      [first]
        .flat()
        .filter((each) => ![second].flat().includes(each))
        .slice(0, 2);
    differences.push(
      JSON.stringify({ pattern, flags, theirs: only(theirs, ours), ours: only(ours, theirs), text: String(bytes) }),
    );
  }
  expect(differences.sort((a, b) => a.indexOf('"flags"') - b.indexOf('"flags"')).slice(0, 8)).toEqual([]);
}

describe.skipIf(RIPGREP === undefined)("beside ripgrep 15", { timeout: 20_000 * EFFORT }, () => {
  const someOf = (random, ...flags) => flags.filter(() => random(6) === 0).slice(0, 2);

  test("the option unicode", () => {
    // Its repeats keep JavaScript's rules, so none here is of something that may be empty.
    const grammar = { ...RUST, openings: ["(?:"] };
    compare(20, (random) => {
      const pattern = makePattern(grammar, random).replace(/\)(?:[*+?]|\{[^}]*\})\??/g, ")");
      return { pattern, flags: someOf(random, "-i"), options: {}, shown: nonEmpty };
    });
  });

  test("its own dialect", () => {
    compare(30, (random) => ({
      // With --null-data, ripgrep finds `\z` nowhere.
      pattern: makePattern(RUST, random).replaceAll("\\z", "$"),
      flags: someOf(
        random,
        pickFrom(["-i", "-S"], random),
        pickFrom(["-w", "-x"], random),
        pickFrom(["--crlf", "--null-data"], random),
      ),
    }));
  });

  test("bytes, and text that is not UTF-8", () => {
    compare(20, (random) => ({
      pattern: makePattern(BYTES, random),
      flags: ["--no-unicode", ...someOf(random, "-i", "-w")],
      extras: ["\xff", "\xff", "\xd0", "\xe9", "\r"],
    }));
  });

  test("PCRE2's dialect", () => {
    compare(20, (random) => ({
      pattern: makePattern(PCRE, random) + pickFrom(["", "", "", "\\K\\w"], random),
      flags: ["-P", ...someOf(random, "-i", "-w", "--no-unicode")],
      // Which empty matches it prints depends on how its printer cuts the line out.
      shown: nonEmpty,
    }));
  });

  test("what it refuses", () => {
    const pieces = words(
      String.raw`a a b 1 , - ^ $ . * + ? ( ) [ ] { } | \ \d \b \n \1 \e \< && -- (?i) (?x) (?: (?= {2} [^ [:alpha:] é`,
    ).concat(" ");
    compare(20, (random) => ({
      pattern: makeText(pieces, 5, random),
      flags: someOf(random, "-P", "--no-unicode"),
      shown: nonEmpty,
    }));
  });
});
