/** `construct -d 2` as a whole process, beside libdivsufsort's sorting alone. */
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { builtPath } from "../../ds-lib/built-files.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { corpusPath, workFolder } from "../measure/corpora.js";
import { formatRatio, median } from "../measure/timing.js";
import { type CommandFigures, timeConstruct } from "./timed-command.js";

const CORPORA = ["english", "code"] as const;

/** A table of the median times of `runs` runs. The two take turns, so that a busy spell of the machine hits both. */
export function compareConstruction(runs = 3): string {
  const peer = compilePeer();
  const output = join(workFolder(), "timed.sa");
  const rows = [["Corpus", "Text", "construct", "Peak memory", "libdivsufsort", "Share of its time"]];
  for (const corpus of CORPORA) {
    const source = corpusPath(corpus);
    const ours: CommandFigures[] = [];
    const theirs: number[] = [];
    for (let run = 0; run < runs; run++) {
      ours.push(timeConstruct(["-d", "2", "--force", "-o", output, source]));
      rmSync(output);
      if (peer !== undefined) theirs.push(Number(execFileSync(peer, [source], { encoding: "utf8" })));
    }
    const time = median(ours.map(({ milliseconds }) => milliseconds));
    const peak = Math.max(...ours.map(({ peakBytes }) => peakBytes));
    const beside =
      peer === undefined ? ["-", "-"] : [formatDuration(median(theirs)), formatRatio(time / median(theirs))];
    rows.push([
      `${corpus}.txt`,
      formatBytes(statSync(source).size),
      formatDuration(time),
      formatBytes(peak),
      ...beside,
    ]);
  }
  const note = peer === undefined ? "To see libdivsufsort beside it, install gcc and libdivsufsort-dev.\n" : "";
  return formatTable(rows) + note;
}

/** The peer's path, or undefined if it cannot be compiled here. */
function compilePeer(): string | undefined {
  const target = join(workFolder(), "divsufsort-time");
  const source = builtPath("../bench/construct/divsufsort-time.c");
  return spawnSync("cc", ["-O2", source, "-o", target, "-ldivsufsort"]).status === 0 ? target : undefined;
}
