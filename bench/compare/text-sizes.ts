/** Latency against the size of the text: the code queries over ever longer beginnings of the Linux tree. */
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { Corpus } from "../../search/corpus.js";
import { lineChart } from "../charts/line-chart.js";
import { corporaFolder, queriesOf, workFolder } from "../measure/corpora.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { geometricMean, medianTime, timeOnce } from "../measure/timing.js";
import { checkCounts, countWithV8 } from "./v8-peer.js";

const SIZES = [1e6, 1e7, 1e8, Infinity];
/** V8's strings end at 512 MB, so it is given the text in pieces, each ended by a byte that no query matches. */
const PIECE_BYTES = 2e8;
const CONTENDERS = ["Pullstar, index", "Pullstar, scan", "V8's RegExp", "ripgrep (process)"];

/** The tree's files as plain ASCII, so that all contenders read the same text, in pieces of whole files. */
function treeText(most: number): string[] {
  const entries = readdirSync(join(corporaFolder(), "linux"), { recursive: true, withFileTypes: true });
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  // A fixed shuffle, so that every size has the same mix of code, tables and prose.
  const order = paths.sort().map((path, at) => ({ path, key: Math.imul(at, 0x9e3779b1) }));
  const pieces: string[][] = [];
  let size = 0;
  for (const { path } of order.sort((a, b) => a.key - b.key)) {
    if (size >= most) break;
    if (size >= pieces.length * PIECE_BYTES) pieces.push([]);
    const text = readFileSync(path, "latin1").replace(/[^\t\n -~]/g, "");
    pieces[pieces.length - 1].push(text.slice(0, most - size));
    size += text.length;
  }
  return pieces.map((files) => `${files.join("")}\n\x01\n`);
}

/** The text's size, and each contender's geometric mean in milliseconds. */
async function measure(most: number): Promise<[bytes: number, times: number[]]> {
  const pieces = treeText(most);
  const path = join(workFolder(), "sized.txt");
  const descriptor = openSync(path, "w");
  for (const piece of pieces) writeSync(descriptor, piece, null, "latin1");
  closeSync(descriptor);
  const built = await construct(path, { force: true });
  const corpus = await Corpus.open(built.path, { preload: true });
  // A scan of much text is long enough to be timed once.
  const timeScan = (task: () => unknown): number => (most > 1e7 ? timeOnce(task)[1] : medianTime(task));
  const rows = queriesOf("code").map((pattern) => {
    const matches = corpus.count(pattern);
    const withV8 = (): number => pieces.reduce((sum, piece) => sum + countWithV8(piece, pattern), 0);
    return [
      medianTime(() => corpus.search(pattern)),
      timeScan(() => corpus.search(pattern, { executor: "scan" })),
      timeScan(() => checkCounts(pattern, matches, withV8())),
      timeScan(() => {
        const { error } = spawnSync(ripgrepCommand(), ["--no-unicode", "--count-matches", "-e", pattern, path]);
        if (error) throw new Error("this benchmark needs ripgrep", { cause: error });
      }),
    ];
  });
  corpus.close();
  for (const each of [path, built.path]) rmSync(each);
  return [built.textBytes, CONTENDERS.map((_, column) => geometricMean(rows.map((row) => row[column])))];
}

export async function compareTextSizes(chartPath: string): Promise<string> {
  const results: [bytes: number, times: number[]][] = [];
  for (const size of SIZES) results.push(await measure(size));
  const chart = lineChart({
    title: "Query latency against text size (geometric mean of the code queries)",
    x: { label: "text", log: true, format: formatBytes },
    y: { label: "latency", log: true, format: formatDuration },
    series: CONTENDERS.map((name, column) => ({
      name,
      points: results.map(([bytes, times]) => [bytes, times[column]]),
    })),
  });
  writeFileSync(chartPath, chart);
  const rows = results.map(([bytes, times]) => [formatBytes(bytes), ...times.map(formatDuration)]);
  return `${formatTable([["text", ...CONTENDERS], ...rows])}The chart is in ${chartPath}.\n`;
}
