/** A preloaded suffix array beside V8's RegExp, query by query. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { Corpus } from "../../search/corpus.js";
import { type CorpusName, corpusPath, openIndexed, queriesOf, workFolder } from "../measure/corpora.js";
import { formatRatio, geometricMean, medianTime, timeOnce } from "../measure/timing.js";
import { planningLoss } from "./forced-plans.js";
import { checkWithV8, countWithV8, oneByteString } from "./v8-peer.js";

/** In milliseconds. */
interface Timing {
  readonly pattern: string;
  readonly matches: number;
  /** Our very first run of the pattern, in code that V8 may not have compiled yet. */
  readonly first: number;
  readonly ours: number;
  readonly v8: number;
}

function measure(corpus: Corpus, name: CorpusName, patterns: readonly string[]): Timing[] {
  const bytes = readFileSync(corpusPath(name));
  const text = oneByteString(bytes);
  const firsts = patterns.map((pattern) => timeOnce(() => corpus.search(pattern).length));
  return patterns.map((pattern, at) => {
    const [matches, first] = firsts[at];
    checkWithV8(bytes, pattern, matches, countWithV8(text, pattern));
    const v8 = medianTime(() => countWithV8(text, pattern));
    return { pattern, matches, first, v8, ours: medianTime(() => corpus.search(pattern), 200) };
  });
}

function table(timings: readonly Timing[]): string {
  const rows = timings.map(({ pattern, matches, first, ours, v8 }) => [
    pattern,
    String(matches),
    ...[first, ours, v8].map(formatDuration),
    formatRatio(v8 / ours),
  ]);
  const means = (["first", "ours", "v8"] as const).map((key) => geometricMean(timings.map((timing) => timing[key])));
  return formatTable([
    ["query", "matches", "first run", "Pullstar", "V8", "speed-up"],
    ...rows,
    ["geometric mean", "", ...means.map(formatDuration), formatRatio(means[2] / means[1])],
  ]);
}

export async function compareQueries(name: CorpusName): Promise<string> {
  const output = join(workFolder(), `${name}.sa`);
  const built = await construct(corpusPath(name), { output, force: true });
  const started = performance.now();
  const corpus = await Corpus.open(output, { preload: true });
  const loading = performance.now() - started;
  const timings = measure(corpus, name, queriesOf(name));
  corpus.close();
  const saved = timings.reduce((sum, { ours, v8 }) => sum + v8 - ours, 0) / timings.length;
  const worst = Math.min(...timings.map(({ ours, v8 }) => v8 / ours));
  const size = `${formatBytes(built.textBytes)}, index ${formatRatio(built.indexBytes / built.textBytes)}`;
  const costs = `built in ${formatDuration(built.milliseconds)}, loaded in ${formatDuration(loading)}`;
  const payback = Math.ceil((built.milliseconds + loading) / saved);
  return `${name} (${size}; ${costs})\n${table(timings)}The worst speed-up is ${formatRatio(worst)}. The index has paid for itself after ${payback} queries.\n`;
}

export async function comparePlans(name: CorpusName): Promise<string> {
  const corpus = await openIndexed(corpusPath(name), name);
  const patterns = queriesOf(name);
  // Otherwise the plan that is timed first would pay for compiling the engine.
  for (const pattern of patterns) medianTime(() => corpus.search(pattern));
  const losses = patterns.map((pattern) => planningLoss(corpus.source.index, pattern));
  corpus.close();
  return formatTable([
    [name, "chosen plan / best forced plan"],
    ...patterns.map((pattern, at) => [pattern, formatRatio(losses[at])]),
    ["geometric mean", formatRatio(geometricMean(losses))],
  ]);
}
