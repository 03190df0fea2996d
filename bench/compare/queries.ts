/** A preloaded suffix array beside V8's RegExp and ripgrep, query by query. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import type { Corpus } from "../../search/corpus.js";
import { warmUpInSteps } from "../../search/warm-up/warm-up.js";
import { type CorpusName, corpusPath, openIndexed, queriesOf, workFolder } from "../measure/corpora.js";
import { formatRatio, geometricMean, medianTime } from "../measure/timing.js";
import { timeFirstRuns } from "./first-run.js";
import { planningLoss } from "./forced-plans.js";
import { timeRipgrep } from "./ripgrep-peer.js";
import { oneByteString, timeV8 } from "./v8-peer.js";

/** For how long a query is repeated. */
const WARM_MS = 60;

/** In milliseconds. */
interface Timing {
  readonly pattern: string;
  readonly matches: number;
  readonly first: number;
  readonly warm: number;
  readonly v8: number;
  readonly ripgrep: number;
}

const COLUMNS = ["first", "warm", "v8", "ripgrep"] as const;

function measure(corpus: Corpus, name: CorpusName, patterns: readonly string[], firsts: readonly number[]): Timing[] {
  const bytes = readFileSync(corpusPath(name));
  const text = oneByteString(bytes);
  return patterns.map((pattern, at) => {
    const matches = corpus.search(pattern).length;
    const v8 = timeV8(bytes, text, pattern, matches);
    const warm = medianTime(() => corpus.search(pattern), WARM_MS);
    return { pattern, matches, first: firsts[at], warm, v8, ripgrep: timeRipgrep(corpusPath(name), pattern, matches) };
  });
}

function table(timings: readonly Timing[]): string {
  const row = (label: string, matches: string, times: readonly number[]): string[] => {
    const [first, warm, v8] = times;
    return [label, matches, ...times.map(formatDuration), formatRatio(v8 / first), formatRatio(v8 / warm)];
  };
  const means = COLUMNS.map((key) => geometricMean(timings.map((timing) => timing[key])));
  return formatTable([
    ["query", "matches", "first run", "warm", "V8", "ripgrep", "V8 / first", "V8 / warm"],
    ...timings.map((timing) =>
      row(
        timing.pattern,
        String(timing.matches),
        COLUMNS.map((key) => timing[key]),
      ),
    ),
    row("geometric mean", "", means),
  ]);
}

export async function compareQueries(name: CorpusName): Promise<string> {
  const corpus = await openIndexed(corpusPath(name), name);
  const patterns = queriesOf(name);
  const { opening, times } = timeFirstRuns(join(workFolder(), `${name}.sa`), patterns);
  for (const _ of warmUpInSteps(corpus.source.index));
  const timings = measure(corpus, name, patterns, times);
  const heading = `${name} (${formatBytes(corpus.size)}, opened in ${formatDuration(opening)})`;
  corpus.close();
  return `${heading}\n${table(timings)}`;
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
