/** Lookaround, backreferences and Unicode words on English, with a preloaded suffix array. */
import { readFileSync } from "node:fs";
import { builtPath } from "../../ds-lib/built-files.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { Execution } from "../../executors/execute.js";
import { parsePattern } from "../../executors/syntax/parse.js";
import { checkCounts, oneByteString } from "../compare/v8-peer.js";
import { corpusPath, openIndexed, queriesOf } from "../measure/corpora.js";
import { formatRatio, geometricMean, median, medianTime, timeOnce } from "../measure/timing.js";

/** Patterns without a literal, beside those of the query set. */
const WITHOUT_LITERAL = [
  String.raw`\b(\w)\w*\1\b`,
  String.raw`(\w)\1`,
  String.raw`(\w{3,})\1`,
  String.raw`(?<![\w-])\w+(?![\w-])`,
  String.raw`\b(?![aeiou])\w+`,
  "(?<=[a-z])(?=[A-Z])",
  String.raw`\w+(?=[.,;])`,
  String.raw`^(?!.*\d).+$`,
  String.raw`\b(\w+)\b(?=.*\b\1\b)`,
  String.raw`^(?=.*[A-Z])(?=.*\d).{8,}$`,
  String.raw`^(.+)\n\1$`,
];

const WITH_WORDS = [String.raw`\w+`, String.raw`\b\w{12}\b`, String.raw`\d+\s\w+`, String.raw`\b(\w+)\s+\1\b`];
/** Timed runs of each of two tasks that take turns: at most this many, and at least five within this time. */
const MAX_TURNS = 200;
const TURNS_MS = 300;

function search(corpus: CorpusIndex, pattern: string, unicode = false): number {
  const execution = new Execution(corpus, parsePattern(pattern, { unicode }), {});
  const { length } = execution.collect().take().positions;
  execution.release();
  return length;
}

/** With `test`, which makes no match objects. After an empty match it must be moved on. */
function countWithV8(text: string, pattern: string, mayBeEmpty: boolean): number {
  const regexp = new RegExp(pattern, "gm");
  let count = 0;
  for (; regexp.test(text); count++) if (mayBeEmpty) regexp.lastIndex++;
  return count;
}

async function besideV8(patterns: readonly string[]): Promise<string> {
  const corpus = await openIndexed(corpusPath("english"), "english");
  const { index } = corpus.source;
  const text = oneByteString(readFileSync(corpusPath("english")));
  const timings = patterns.map((pattern) => {
    const [matches, first] = timeOnce(() => search(index, pattern));
    const empty = new RegExp(pattern, "m").exec(text)?.[0] === "";
    checkCounts(pattern, matches, countWithV8(text, pattern, empty));
    const v8 = median([0, 1, 2].map(() => timeOnce(() => countWithV8(text, pattern, empty))[1]));
    return { pattern, matches, first, v8, ours: medianTime(() => search(index, pattern), 200) };
  });
  corpus.close();
  const means = (["first", "ours", "v8"] as const).map((key) => geometricMean(timings.map((timing) => timing[key])));
  return formatTable([
    ["query", "matches", "first run", "Pullstar", "V8", "speed-up"],
    ...timings.map(({ pattern, matches, first, ours, v8 }) => [
      pattern,
      String(matches),
      ...[first, ours, v8].map(formatDuration),
      formatRatio(v8 / ours),
    ]),
    ["geometric mean", "", ...means.map(formatDuration), formatRatio(means[2] / means[1])],
  ]);
}

export function compareQuerySet(): Promise<string> {
  return besideV8(readFileSync(builtPath("../queries/dialect.regex"), "utf8").trimEnd().split("\n"));
}

export function compareWithoutLiterals(): Promise<string> {
  return besideV8(WITHOUT_LITERAL);
}

/** What the option `unicode` costs on ASCII text. */
export async function compareUnicode(): Promise<string> {
  const corpus = await openIndexed(corpusPath("english"), "english");
  const { index } = corpus.source;
  const patterns = [...queriesOf("english").filter((pattern) => /\\[wdsb]/i.test(pattern)), ...WITH_WORDS];
  const timings = patterns.map((pattern) => {
    checkCounts(pattern, search(index, pattern, true), search(index, pattern));
    const turns: number[][] = [];
    for (
      const started = performance.now();
      turns.length < 5 || (turns.length < MAX_TURNS && performance.now() - started < TURNS_MS);
    ) {
      turns.push([false, true].map((unicode) => timeOnce(() => search(index, pattern, unicode))[1]));
    }
    return [0, 1].map((side) => median(turns.map((turn) => turn[side])));
  });
  corpus.close();
  return formatTable([
    ["query", "ASCII words", "Unicode words", "cost"],
    ...timings.map(([ascii, unicode], at) => [
      patterns[at],
      formatDuration(ascii),
      formatDuration(unicode),
      formatRatio(unicode / ascii),
    ]),
    ["geometric mean", "", "", formatRatio(geometricMean(timings.map(([ascii, unicode]) => unicode / ascii)))],
  ]);
}
