/** What `--sample-rate` trades on `csa`, beside sdsl-lite's `csa_wt` where that is installed. */
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { construct } from "../../construct/construct.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { MAX_SEGMENT_BYTES } from "../../ds-lib/corpus/segment.js";
import { formatTable } from "../../ds-lib/display.js";
import { corpusPath, workFolder } from "../measure/corpora.js";
import { formatRatio } from "../measure/timing.js";
import { inFreshProcess } from "./fresh-process.js";
import type { Subject } from "./subject.js";
import { EXTRACT_BYTES, type LookupFigures } from "./tasks/lookups.js";
import { randomPlaces } from "./tasks/random-places.js";

const RATES = [8, 32, 128];
const LITERALS = 2000;
const LITERAL_BYTES = 12;
/** Literals with more hits in a sample of the text are left out: a few would make up nearly all the work. */
const MOST_IN_SAMPLE = 10;
const SAMPLE_BYTES = 1 << 20;

export async function compareSampleRates({ corpus }: Subject): Promise<string> {
  const source = corpusPath(corpus);
  const textBytes = statSync(source).size;
  const literals = join(workFolder(), `${corpus}.literals`);
  writeFileSync(literals, sampleLiterals(readFileSync(source, "latin1")).join("\n"), "latin1");
  const rows = [["Index", "Sample rate", "Size", "Count", "Locate, per hit", `Extract ${EXTRACT_BYTES} bytes`]];
  const addRow = (name: string, rate: number, path: string, { count, locate, extract }: LookupFigures): void => {
    const times = [count, locate, extract].map((microseconds) => `${microseconds.toFixed(2)} µs`);
    rows.push([name, String(rate), formatRatio(statSync(path).size / textBytes), ...times]);
  };
  let note = "";
  for (const sampleRate of RATES) {
    const stem = join(workFolder(), `${corpus}-${sampleRate}`);
    // One segment, as the peer has.
    await construct(source, { backend: "csa", output: `${stem}.csa`, sampleRate, segmentSize: MAX_SEGMENT_BYTES });
    const ours = inFreshProcess("measureLookups", `${stem}.csa`, literals);
    addRow("csa", sampleRate, `${stem}.csa`, ours);
    const peer = compilePeer(sampleRate);
    if (peer === undefined) {
      note = "To see sdsl-lite beside it, install g++, libsdsl-dev and libdivsufsort-dev.\n";
      continue;
    }
    const printed = execFileSync(peer, [source, literals, `${stem}.sdsl`], { cwd: workFolder(), encoding: "utf8" });
    const theirs: LookupFigures = JSON.parse(printed);
    if (theirs.hits !== ours.hits) throw new Error(`csa finds ${ours.hits} hits, and sdsl-lite ${theirs.hits}`);
    addRow("sdsl-lite csa_wt", sampleRate, `${stem}.sdsl`, theirs);
  }
  return formatTable(rows) + note;
}

function sampleLiterals(text: string): string[] {
  const random = randomPlaces();
  const sample = text.slice(text.length >> 1).slice(0, SAMPLE_BYTES);
  const literals: string[] = [];
  while (literals.length < LITERALS) {
    const start = random(text.length - LITERAL_BYTES);
    const literal = text.slice(start, start + LITERAL_BYTES);
    if (!literal.includes("\n") && sample.split(literal, MOST_IN_SAMPLE + 2).length <= MOST_IN_SAMPLE + 1)
      literals.push(literal);
  }
  return literals;
}

/** The peer's path, or undefined if it cannot be compiled here. */
function compilePeer(rate: number): string | undefined {
  const target = join(workFolder(), `sdsl-lookups-${rate}`);
  if (existsSync(target)) return target;
  const source = builtPath("../bench/backends/sdsl-lookups.cpp");
  const flags = ["-O3", "-DNDEBUG", "-march=native", `-DRATE=${rate}`];
  const { status } = spawnSync("g++", [...flags, source, "-o", target, "-lsdsl", "-ldivsufsort", "-ldivsufsort64"]);
  return status === 0 ? target : undefined;
}
