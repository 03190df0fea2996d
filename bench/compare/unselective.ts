/** Patterns that an index does little for: nothing in them is rare, or their matches cover much of the text. */
import { readFileSync } from "node:fs";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { CORPUS_NAMES, corpusPath, openIndexed, queriesOf } from "../measure/corpora.js";
import { formatRatio, geometricMean, medianTime } from "../measure/timing.js";
import { timeRipgrep } from "./ripgrep-peer.js";
import { oneByteString, timeV8 } from "./v8-peer.js";

/** A pattern is repeated for this long, or five times. */
const BUDGET_MS = 120;

export async function compareUnselective(): Promise<string> {
  const rows: string[][] = [];
  const overV8: number[] = [];
  const overRipgrep: number[] = [];
  for (const name of CORPUS_NAMES) {
    const corpus = await openIndexed(corpusPath(name), name);
    const bytes = readFileSync(corpusPath(name));
    const text = oneByteString(bytes);
    for (const pattern of queriesOf(`unselective/${name}`)) {
      const { length } = corpus.search(pattern);
      const v8 = timeV8(bytes, text, pattern, length);
      const listing = medianTime(() => corpus.search(pattern), BUDGET_MS);
      const counting = medianTime(() => corpus.count(pattern), BUDGET_MS);
      const ripgrep = timeRipgrep(corpusPath(name), pattern, length);
      overV8.push(v8 / listing);
      overRipgrep.push(ripgrep / counting);
      const times = [listing, counting, v8, ripgrep].map(formatDuration);
      rows.push([name, pattern, String(length), ...times, formatRatio(v8 / listing), formatRatio(ripgrep / counting)]);
    }
    corpus.close();
  }
  const summary = (label: string, sum: (ratios: number[]) => number): string[] => [
    label,
    ...new Array(6).fill(""),
    ...[overV8, overRipgrep].map((ratios) => formatRatio(sum(ratios))),
  ];
  const heading = [
    "corpus",
    "pattern",
    "matches",
    "search",
    "count",
    "V8",
    "ripgrep",
    "V8 / search",
    "ripgrep / count",
  ];
  return formatTable(
    [heading, ...rows, summary("mean", geometricMean), summary("worst", (all) => Math.min(...all))],
    2,
  );
}
