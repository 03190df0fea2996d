/** `rxgrep -c -F -f` beside ripgrep, as whole processes, with long lists of the text's own words or k-mers. */
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { formatDuration, formatTable } from "../../ds-lib/display.js";
import { type CorpusName, corpusPath, workFolder } from "../measure/corpora.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { formatRatio, median, timeOnce } from "../measure/timing.js";
import { checkCounts } from "./v8-peer.js";

const RUNS = 3;
const K = 21;

export async function compareWordLists(): Promise<string> {
  const [english, dna] = (["english", "dna"] as const).map((name) => readFileSync(corpusPath(name), "latin1"));
  const words = spread([...new Set(english.match(/[A-Za-z]{8,}/g))], 100_000);
  const kmers = (count: number): string[] =>
    Array.from({ length: count }, (_, at) => Math.floor((at * (dna.length - 2 * K)) / count)).map((at) =>
      dna.slice(at, at + K),
    );
  const rows = [
    await compare("100,000 long words", "english", words, ["-c"], true),
    await compare("the same, -i -w", "english", words, ["-c", "-i", "-w"], true),
    await compare("100,000 21-mers", "dna", kmers(100_000), ["--count-matches"], true),
    await compare("1,000,000 21-mers", "dna", kmers(1_000_000), ["--count-matches"], false),
  ];
  return formatTable([["list", "with an index", "without", "ripgrep", "ripgrep / with"], ...rows]);
}

function spread(all: readonly string[], count: number): string[] {
  return Array.from({ length: count }, (_, at) => all[Math.floor((at * all.length) / count)]);
}

/** Unless it is `repeated`, each command runs once. */
async function compare(
  label: string,
  name: CorpusName,
  list: readonly string[],
  flags: string[],
  repeated: boolean,
): Promise<string[]> {
  const folder = join(workFolder(), "word-lists");
  const [listPath, plain, output] = [join(folder, "list"), join(folder, name), join(workFolder(), `${name}.sa`)];
  mkdirSync(folder, { recursive: true });
  writeFileSync(listPath, `${list.join("\n")}\n`);
  copyFileSync(corpusPath(name), plain);
  await construct(corpusPath(name), { output });
  const rxgrep = [process.execPath, builtPath("bin/rxgrep.cjs")];
  const commands = [
    [...rxgrep, "--index", output],
    [...rxgrep, plain],
    [ripgrepCommand(), plain],
  ];
  const counts: number[] = [];
  const times = commands.map(([command, ...args]) => {
    const run = (): number => {
      const printed = execFileSync(command, [...args, ...flags, "-F", "-f", listPath], {
        encoding: "utf8",
        stdio: "pipe",
      });
      return counts.push(Number(printed.split(":").at(-1)));
    };
    return median(Array.from({ length: repeated ? RUNS : 1 }, () => timeOnce(run)[1]));
  });
  for (const count of counts) checkCounts(label, count, counts[counts.length - 1]);
  return [label, ...times.map(formatDuration), formatRatio(times[2] / times[0])];
}
