import { execFileSync } from "node:child_process";
import { formatDuration } from "../../ds-lib/display.js";
import { corpusPath, openIndexed } from "../measure/corpora.js";
import { formatRatio, medianTime } from "../measure/timing.js";

/** The first has a rare factor and is found by search; the others are counted from cursor sizes where that pays. */
const PATTERNS = ["\\b[a-z]+ology\\b", "\\b(the|and|of)\\b", "\\bth[a-z]+\\b"];
const PIPELINE = 'rg --no-config --no-unicode -o -e "$1" "$2" | sort | uniq -c | sort -rn';

/** Rows of a table. The two sides' output must be the same, byte for byte. */
export async function compareTallies(): Promise<string[][]> {
  const path = corpusPath("english");
  const corpus = await openIndexed(path, "english");
  const rows = PATTERNS.map((pattern) => {
    const piped = (): string =>
      execFileSync("sh", ["-c", PIPELINE, "sh", pattern, path], {
        encoding: "utf8",
        env: { ...process.env, LC_ALL: "C" },
      });
    const { items, distinct, total } = corpus.tally(pattern);
    const printed = items.map(({ text, count }) => `${String(count).padStart(7)} ${text}\n`).join("");
    if (printed !== piped()) throw new Error(`the tally of ${pattern} differs from the pipeline's`);
    const ours = medianTime(() => corpus.tally(pattern), 500);
    const theirs = medianTime(piped, 500);
    return [
      pattern,
      String(total),
      String(distinct),
      formatDuration(ours),
      formatDuration(theirs),
      formatRatio(theirs / ours),
    ];
  });
  corpus.close();
  return [
    ["english.txt", "matches", "distinct", "corpus.tally", "rg -o | sort | uniq -c | sort -rn", "ratio"],
    ...rows,
  ];
}
