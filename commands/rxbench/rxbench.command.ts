import { localTarget, type Setting } from "../../bench/rxbench/benchmark.js";
import { BENCHMARKS, findBenchmark } from "../../bench/rxbench/benchmarks.js";
import { QueryFiles } from "../../bench/rxbench/query-files.js";
import { ResultsFile } from "../../bench/rxbench/results-file.js";
import { serviceSetting } from "../../bench/rxbench/service-setting.js";
import { construct } from "../../construct/construct.js";
import { BACKENDS, findBackend } from "../../ds-lib/backends/registry.js";
import { isIndexFile } from "../../ds-lib/corpus/index-path.js";
import { formatBytes, formatDuration, formatTable, printable } from "../../ds-lib/display.js";
import { usageError } from "../../ds-lib/errors.js";
import type { Backend } from "../../ds-lib/text-index/text-index.js";
import { EXECUTOR_NAMES, findExecutor, findReport } from "../../executors/execute.js";
import { soleIndex } from "../../search/corpus/sole-index.js";
import { Corpus } from "../../search/corpus.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand, runCommand } from "../cli/command.js";
import { readTls, TLS_FLAGS } from "../cli/tls-flags.js";

const command = defineCommand({
  name: "rxbench",
  summary: [
    "Times queries on the index of FILE. A table goes to the terminal, and tab-separated rows to the results file.",
    `The benchmarks: ${Object.keys(BENCHMARKS).join(", ")}.`,
  ].join("\n"),
  usage: "[-m MODE] [-q QUERIES] [-r RESULTS] [-d N] [-e N] [-b BENCHMARK] [FILE | -t [-p PORT]]",
  flags: {
    mode: { short: "m", value: "MODE", help: "1 constructs and saves the index (default); 0 loads it" },
    queries: { short: "q", value: "QUERIES", help: "a file with a query a line, or a folder of *.regex files" },
    results: { short: "r", value: "RESULTS", help: "the results file (default: res.txt)" },
    backend: { short: "d", value: "N", help: BACKENDS.map(({ id, name }) => `${id} ${name}`).join(", ") },
    executor: {
      short: "e",
      value: "N",
      help: `${EXECUTOR_NAMES.map((name, id) => `${id} ${name}`).join(", ")} (default: pull-star)`,
    },
    benchmark: { short: "b", value: "BENCHMARK", help: "what to time (default: latency-regex)" },
    report: { value: "REPORT", help: "which matches count: all (default), starts (default with -t) or leftmost" },
    encoding: { short: "E", value: "LABEL", help: "the encoding of the queries and of FILE (default: detected)" },
    thrift: { short: "t", help: "put the queries to the running service, not to an index" },
    port: { short: "p", value: "PORT", help: "with -t: its port, or HOST:PORT (default: 11000)" },
    clients: { value: "N", help: "with -t -b throughput: connections that ask at the same time (default: 1)" },
    seconds: { value: "N", help: "with -b throughput: how long it runs (default: 10)" },
    ...TLS_FLAGS,
  },
  examples: [
    "rxbench -q queries.txt data.txt",
    "construct -d 3 data.txt && rxbench -m 0 -q queries -e 1",
    "rxbench -m 0 -b latency-count -q words.txt -r counts.txt data.txt",
    "rxbench -d csa -b latency-extract data.txt",
    "rxbench -t -q queries.txt -b throughput --clients 16",
  ],
  async run({ flags, operands }) {
    const { mode = "1", encoding } = flags;
    const [file] = operands;
    if (mode !== "0" && mode !== "1") throw usageError(`-m is 1 to construct the index or 0 to load it, not ${mode}`);
    if (operands.length > 1) throw usageError(`one FILE at a time, not ${operands.length}; queries go after -q`);
    const benchmark = findBenchmark(flags.benchmark);
    const backend = flags.backend === undefined ? undefined : findBackend(flags.backend);
    const executor = findExecutor(flags.executor ?? "pull-star");
    const report = findReport(flags.report ?? "all");
    const results = new ResultsFile(flags.results ?? "res.txt");
    if (file !== undefined) results.spare(file);

    const remote = (["port", "clients", "tls-cert", "tls-key", "tls-ca"] as const).find((name) => name in flags);
    if (remote !== undefined && !flags.thrift) throw usageError(`--${remote} is for the service; add -t`);
    const local = [flags.mode && "-m", flags.backend && "-d", file].filter(Boolean).join(", ");
    if (flags.thrift && local !== "") warn(`with -t the service's own index answers, so these are ignored: ${local}`);

    const setting: Setting = {
      clients: integerFlag("--clients", flags.clients, 1, 10_000) ?? 1,
      seconds: integerFlag("--seconds", flags.seconds, 1, 86_400) ?? 10,
      queries: new QueryFiles(flags.queries, encoding, (path, notice) => {
        results.spare(path);
        if (notice !== undefined) warn(notice);
      }),
      async corpus() {
        const path = mode === "0" ? soleIndex(file, backend) : await build(file, backend, encoding);
        results.spare(path.slice(0, path.lastIndexOf(".")));
        return load(path, backend);
      },
      async target() {
        const corpus = await setting.corpus();
        say(`Executor ${executor}, report ${report}`);
        return localTarget(corpus, executor, report);
      },
    };
    // Sprint's clients get the report starts, from the executor that the shards were started with.
    const asked = { report: findReport(flags.report ?? "starts"), executor: flags.executor ? executor : undefined };
    const service = flags.thrift && serviceSetting(flags.port, readTls(flags), asked, say);
    const { rows, table, textColumns, failures } = await benchmark({ ...setting, ...service });
    results.write(rows);
    process.stdout.write(`\n${formatTable(table, textColumns)}\n`);
    say(`Wrote ${rows.length} ${rows.length === 1 ? "row" : "rows"} to ${results.path}`);
    for (const failure of failures) warn(failure);
    return failures.length === 0 ? 0 : 2;
  },
});

async function build(file: string | undefined, backend?: Backend, encoding?: string): Promise<string> {
  if (file === undefined) throw usageError("name the file to index, or load an index that is here with -m 0");
  if (isIndexFile(file)) throw usageError(`${file} is an index already; load it with -m 0`);
  const { path, outcome, indexBytes, milliseconds } = await construct(file, {
    backend: backend?.name,
    encoding,
    onNotice: ({ kind, message }) => kind === "warning" && warn(message),
  });
  const work = { built: "Built", updated: "Updated", unchanged: "Checked" }[outcome];
  say(`${work} ${path} (${formatBytes(indexBytes)}) in ${formatDuration(milliseconds)}`);
  return path;
}

async function load(path: string, backend: Backend | undefined): Promise<Corpus> {
  const started = performance.now();
  const corpus = await Corpus.open(path, { backend: backend?.name, preload: true });
  const time = formatDuration(performance.now() - started);
  say(`Loaded ${path} (${corpus.backend}, ${formatBytes(corpus.size)} of text) in ${time}`);
  return corpus;
}

function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

function warn(line: string): void {
  process.stderr.write(`rxbench: ${printable(line)}\n`);
}

void runCommand(command);
