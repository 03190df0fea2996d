/** The back ends side by side: what each costs to build and keep, and how fast it answers. */
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import type { Backend } from "../../ds-lib/text-index/text-index.js";
import { barChart } from "../charts/bar-chart.js";
import { type CorpusName, corpusPath, queriesOf } from "../measure/corpora.js";
import { formatRatio, geometricMean } from "../measure/timing.js";
import { inFreshProcess } from "./fresh-process.js";
import { indexPath, type Subject } from "./subject.js";
import { type QueryFigures, TIME_LIMIT_MS } from "./tasks/latency.js";

const COLUMNS = {
  size: { title: "Size", note: "times the text, text included", format: formatRatio },
  build: { title: "Build time", note: "all cores", format: formatDuration },
  memory: { title: "Peak memory", note: "while building", format: formatBytes },
  blackBox: { title: "Black-box", note: "latency, geometric mean", format: formatDuration },
  pullStar: { title: "Pull-star", note: "latency, geometric mean", format: formatDuration },
  speedUp: { title: "Pull-star against V8", note: "times as fast; more is better", format: formatRatio },
} as const;

type Column = keyof typeof COLUMNS;

interface Row extends Record<Column, number> {
  readonly name: string;
  /** By executor: the queries that met a limit. */
  readonly unfinished: Partial<Record<Column, number>>;
}

export function compareBackends({ corpus, backends }: Subject): { table: string; chart: string } {
  const v8 = inFreshProcess("measureV8", corpusPath(corpus), queriesOf(corpus));
  const rows = backends.map((backend) => measureRow(corpus, backend, v8));
  const panels = (Object.keys(COLUMNS) as Column[]).map((column) => ({
    ...COLUMNS[column],
    bars: rows.map((row) => ({
      value: row[column],
      text: (row.unfinished[column] ? "> " : "") + COLUMNS[column].format(row[column]),
    })),
  }));
  const table = formatTable([
    ["Back end", ...panels.map(({ title }) => title)],
    ...rows.map(({ name }, row) => [name, ...panels.map(({ bars }) => bars[row].text)]),
  ]);
  const notes = rows.flatMap(({ name, unfinished }) =>
    Object.entries(unfinished)
      .filter(([, count]) => count > 0)
      .map(
        ([column, count]) =>
          `${COLUMNS[column as Column].title} on ${name}: ${count} of ${v8.length} queries met a limit, and count as ${TIME_LIMIT_MS} ms.\n`,
      ),
  );
  return {
    table: `${table}V8's RegExp: ${formatDuration(meanTime(v8))}.\n${notes.join("")}`,
    chart: barChart({ title: `The back ends on ${corpus}.txt`, rows: rows.map(({ name }) => name), panels }),
  };
}

function measureRow(corpus: CorpusName, backend: Backend, v8: readonly QueryFigures[]): Row {
  const { name } = backend;
  const output = indexPath(corpus, backend);
  const patterns = queriesOf(corpus);
  const built = inFreshProcess("measureConstruct", corpusPath(corpus), { backend: name, output });
  const [blackBox, pullStar] = (["black-box", "pull-star"] as const).map((executor) => {
    const figures = inFreshProcess("measureQueries", output, patterns, executor);
    const wrong = figures.findIndex(({ matches }, query) => matches !== undefined && matches !== v8[query].matches);
    if (wrong >= 0) throw new Error(`${executor} on ${name} and V8 disagree on the count of ${patterns[wrong]}`);
    return { time: meanTime(figures), unfinished: figures.filter(({ matches }) => matches === undefined).length };
  });
  return {
    name,
    size: built.sizeRatio,
    build: built.milliseconds,
    memory: built.peakBytes,
    blackBox: blackBox.time,
    pullStar: pullStar.time,
    speedUp: meanTime(v8) / pullStar.time,
    unfinished: { blackBox: blackBox.unfinished, pullStar: pullStar.unfinished },
  };
}

function meanTime(figures: readonly QueryFigures[]): number {
  return geometricMean(figures.map(({ milliseconds }) => milliseconds));
}
