/** rxgrep beside ripgrep and csearch, as whole processes on the Linux tree. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { corporaFolder, queriesOf, workFolder } from "../measure/corpora.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { formatRatio, geometricMean, median } from "../measure/timing.js";

export interface GrepBenchOptions {
  /** Default: the Linux tree of the corpora. */
  readonly tree?: string;
  /** Our index of it, which is built or updated. Default: one in the work folder. */
  readonly index?: string;
  /** Timed runs of each command, of which the median counts. */
  readonly runs?: number;
  /** Only every so many queries, for a quicker run. */
  readonly every?: number;
}

interface Contender {
  readonly name: "frozen" | "fresh" | "no index" | "rg" | "csearch";
  /** The pattern follows. */
  readonly command: readonly string[];
}

export async function compareGrep(options: GrepBenchOptions = {}): Promise<string> {
  const {
    tree = join(corporaFolder(), "linux"),
    index = join(workFolder(), "linux.sa"),
    runs = 5,
    every = 1,
  } = options;
  // Node reads that file at every start, which has nothing to do with searching.
  const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
  const env = { ...inherited, CSEARCHINDEX: join(workFolder(), "linux.csearch") };
  const run = ([program, ...args]: readonly string[], output: "pipe" | "ignore") => {
    const started = performance.now();
    const result = spawnSync(program, args, { cwd: tree, env, stdio: ["ignore", output, "pipe"], maxBuffer: 1 << 30 });
    if (result.status === null || result.status > 1)
      throw new Error(`${program} failed: ${result.error ?? result.stderr}`);
    return { ...result, milliseconds: performance.now() - started };
  };

  await construct(tree, { output: index });
  const rxgrep = [process.execPath, builtPath("bin/rxgrep.cjs"), "--index", index, "-n"];
  const contenders: Contender[] = [
    { name: "frozen", command: [...rxgrep, "--frozen", "--"] },
    { name: "fresh", command: [...rxgrep, "--"] },
    { name: "no index", command: [process.execPath, builtPath("bin/rxgrep.cjs"), "-n", "--"] },
    { name: "rg", command: [ripgrepCommand(), "--no-config", "--no-unicode", "-n", "--"] },
  ];
  if (isInstalled("csearch")) {
    if (!existsSync(env.CSEARCHINDEX)) run(["cindex", tree], "ignore");
    contenders.push({ name: "csearch", command: ["csearch", "-n", "--"] });
  }

  const queries = queriesOf("code").filter((_, at) => at % every === 0);
  const rows = queries.map((query) => {
    // The run that is not timed warms the cache, and shows that the answers agree. Csearch leaves out some files.
    const lines = contenders.map(({ command }) => countLines(run([...command, query], "pipe").stdout));
    const wrong = contenders.findIndex(({ name }, at) => name !== "csearch" && lines[at] !== lines[0]);
    if (wrong >= 0) throw new Error(`${query}: ${lines[0]} lines, but ${lines[wrong]} from ${contenders[wrong].name}`);
    // In turns, so that a slow spell of the machine falls on all alike.
    const rounds = Array.from({ length: runs }, () =>
      contenders.map(({ command }) => run([...command, query], "ignore").milliseconds),
    );
    const times = contenders.map((_, at) => median(rounds.map((round) => round[at])));
    return { query, lines: lines[0], times };
  });

  const means = contenders.map((_, at) => geometricMean(rows.map(({ times }) => times[at])));
  const ratio = (ours: Contender["name"], peer: Contender["name"]): number | undefined => {
    const [own, other] = [ours, peer].map((wanted) => means[contenders.findIndex(({ name }) => name === wanted)]);
    return other && other / own;
  };
  const shown = (value: number | undefined): string => (value === undefined ? "not installed" : formatRatio(value));
  const peak = existsSync(GNU_TIME) && run([GNU_TIME, "-f", "%M", ...contenders[0].command, rows[0].query], "ignore");
  const nodeStart = Math.min(
    ...Array.from({ length: runs }, () => run([process.execPath, "-e", "0"], "ignore").milliseconds),
  );
  return [
    formatTable([
      ["query", "lines", ...contenders.map(({ name }) => name)],
      ...rows.map(({ query, lines, times }) => [query, String(lines), ...times.map(formatDuration)]),
      ["geometric mean", "", ...means.map(formatDuration)],
    ]),
    formatTable([
      ["rxgrep --frozen beside rg", shown(ratio("frozen", "rg"))],
      ["rxgrep --frozen beside csearch", shown(ratio("frozen", "csearch"))],
      ["rxgrep beside rg", shown(ratio("fresh", "rg"))],
      ["rxgrep with no index beside rg", shown(ratio("no index", "rg"))],
      ["peak memory of the first query, frozen", peak ? formatBytes(1024 * Number(peak.stderr)) : "not measured"],
      ["starting Node alone", formatDuration(nodeStart)],
    ]),
  ].join("\n");
}

const GNU_TIME = "/usr/bin/time";

function isInstalled(program: string): boolean {
  return spawnSync(program, ["--help"], { stdio: "ignore" }).error === undefined;
}

function countLines(output: Buffer): number {
  let lines = 0;
  for (let at = output.indexOf("\n"); at >= 0; at = output.indexOf("\n", at + 1)) lines++;
  return lines;
}
