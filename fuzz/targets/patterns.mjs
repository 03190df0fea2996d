// The three notations of a query, each parsed and then run.
import { Corpus } from "../../dist/index.js";
import { parseQueryString } from "../../dist/search/query/query-string.js";
import { readPattern } from "../../dist/search/query/search-options.js";

const ATOMS = [
  ...String.raw`a b ab 0 . é 😀 ß \w \W \d \s \n \r \x41 \u00e9 \u{1F600} \p{L} \P{Lu} \p{Script=Greek} \cA \0 \. [ab] [^a]`.split(
    " ",
  ),
  ...String.raw`[a-z] [^\s\S] [[:alpha:]] [\w-] [a&&b] [😀-😎] [\b] ^ $ \b \B \< \> \A \z \1 \k<n> \K \pL \x{61} \Qa\E`.split(
    " ",
  ),
];
const OPENERS = [
  "(",
  "(",
  "(?:",
  "(?:",
  "(?<n>",
  "(?P<m>",
  "(?=",
  "(?!",
  "(?<=",
  "(?<!",
  "(?i:",
  "(?>",
  "(?x:",
  "(?-u:",
];
const REPEATS = [
  "",
  "",
  "",
  "",
  "*",
  "+",
  "?",
  "*?",
  "++",
  "{2}",
  "{0,3}",
  "{2,}",
  "{,2}",
  "{40}",
  "{1000}",
  "{99999999999}",
];
const SIGNS = [
  ..."()[]{}|\\^-,:<>?# \n\0\ud800",
  "(?",
  "(?i)",
  "\\p{",
  "\\u",
  "\\x",
  "[:",
  "{3,1}",
  ...OPENERS,
  ...ATOMS,
];
const SWITCHES = ["ignoreCase", "dotAll", "fixed", "lines", "fold", "unicode"];

const RESIDUES = ["C", "x", "B", "[ST]", "{P}", "[G>]", "[<M]", "x(2,4)", "A(3)", "{C}*", "x(0,900)", "x(999999999)"];
const TERMS = [
  "a",
  "ab",
  '"a b"',
  "/a+/i",
  "/(/",
  "path:*.c",
  "path:[",
  "-",
  "(",
  ")",
  " ",
  " ",
  " OR ",
  " NEAR/3 ",
  " NEAR/",
  '"',
  "/",
  "\\",
];

/** A query may give up at its deadline, but must not overrun it by seconds. */
const TIMEOUT_MS = 200;
const TEXTS = ["abab a0 b\r\ncafé ß 😀\n\naaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", "", "MCDKSTGCAAAPC*"];
const corpora = new Map();

function search({ pattern, backend, options }) {
  if (!corpora.has(backend)) corpora.set(backend, Corpus.fromText(TEXTS, { backend }));
  for (const match of corpora.get(backend).search(pattern, { ...options, limit: 100, timeoutMs: TIMEOUT_MS })) {
    void [match.text, match.groups];
  }
}

function expression(dice, depth) {
  const term = () =>
    depth > 0 && dice.oneIn(3) ? `${dice.pick(OPENERS)}${expression(dice, depth - 1)})` : dice.pick(ATOMS);
  return dice.some(2, () => dice.some(3, () => term() + dice.pick(REPEATS)).join("")).join("|");
}

export const patterns = {
  make: (dice) => ({
    pattern: dice.oneIn(4) ? dice.soup(SIGNS, 8) : dice.spoiled(expression(dice, dice.below(3)), SIGNS),
    backend: dice.pick(["sa", "csa", "kgram", "sketch"]),
    options: {
      ...Object.fromEntries(SWITCHES.filter(() => dice.oneIn(6)).map((name) => [name, true])),
      executor: dice.oneIn(5) ? "black-box" : undefined,
      report: dice.oneIn(5) ? "all" : undefined,
    },
  }),
  run: search,
};

export const prosite = {
  make: (dice) => ({
    pattern: dice.spoiled(dice.some(6, () => dice.pick(RESIDUES)).join("-"), [..."<>-.()[]{}, *9é", ...RESIDUES]),
    backend: "sa",
    options: { prosite: true },
  }),
  run: search,
};

export const queries = {
  make: (dice) => dice.soup(TERMS, 10),
  run: (query) => parseQueryString(query, readPattern),
};
