/** `pullstar serve` at a connected client, beside `rg -n`, on the Linux tree. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { Client } from "../../service/client/client.js";
import type { GrepBenchOptions } from "../grep/compare.js";
import { corporaFolder, queriesOf, workFolder } from "../measure/corpora.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { formatRatio, geometricMean } from "../measure/timing.js";
import { medianOf, withServer } from "./served.js";

interface ServedOptions extends GrepBenchOptions {
  /** The address of a server that already serves the tree's index. Default: one is started. */
  readonly server?: string;
}

/**
 * Our time runs from the call until the client has the document, the number and the text of every line as values.
 * Ripgrep's is that of its whole process, writing to nowhere. First the two must give the same lines.
 */
export async function compareServedWithRipgrep(options: ServedOptions = {}): Promise<string> {
  const { tree = join(corporaFolder(), "linux"), index = join(workFolder(), "linux.sa"), runs = 5, server } = options;
  const command = ripgrepCommand();
  if (server !== undefined) return compare(server, command, tree, runs);
  await construct(tree, { output: index });
  return withServer(index, undefined, (address) => compare(address, command, tree, runs));
}

async function compare(address: string, command: string, tree: string, runs: number): Promise<string> {
  const client = await Client.connect(address);
  const ripgrep = (query: string, output: "pipe" | "ignore"): Buffer => {
    const args = ["--no-config", "--no-unicode", "-n", "--", query];
    const { status, stdout } = spawnSync(command, args, {
      cwd: tree,
      stdio: ["ignore", output, "inherit"],
      maxBuffer: 1 << 30,
    });
    if (status === null || status > 1) throw new Error(`ripgrep failed on ${query}`);
    return stdout;
  };
  const readLines = async (query: string): Promise<number> => {
    let sum = 0;
    for (const { document, line, text } of await client.lines(query)) sum += document.length + line + text.length;
    return sum;
  };

  const counts: number[] = [];
  for (const query of queriesOf("code")) {
    // The text is left out: in the few files that are not UTF-8, ripgrep prints bytes and the index holds characters.
    const theirs =
      ripgrep(query, "pipe")
        .toString("latin1")
        .match(/(?<=^|\n)[^\n]*?:\d+(?=:)/g) ?? [];
    const ours = Array.from(
      await client.lines(query),
      ({ document, line }) => `${Buffer.from(document).toString("latin1")}:${line}`,
    );
    if (ours.sort().join() !== theirs.sort().join())
      throw new Error(`${query}: our ${ours.length} lines are not ripgrep's ${theirs.length}`);
    counts.push(ours.length);
  }
  const rows: { query: string; ours: number; theirs: number }[] = [];
  for (const query of queriesOf("code")) {
    rows.push({
      query,
      theirs: await medianOf(runs, () => ripgrep(query, "ignore")),
      ours: await medianOf(Math.max(runs, 5), () => readLines(query)),
    });
  }
  client.close();

  const [ours, theirs] = (["ours", "theirs"] as const).map((side) => geometricMean(rows.map((row) => row[side])));
  const cells = (own: number, other: number): string[] => [
    formatDuration(own),
    formatDuration(other),
    formatRatio(other / own),
  ];
  return formatTable([
    ["query", "lines", "served", "rg", "ratio"],
    ...rows.map((row, at) => [row.query, String(counts[at]), ...cells(row.ours, row.theirs)]),
    ["geometric mean", "", ...cells(ours, theirs)],
  ]);
}
