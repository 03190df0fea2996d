// Feeds seeded input to the parsers in dist/. A case may succeed or throw a PullstarError, within caps on time and
// memory. Anything else is printed with its seed and input, and makes the exit status 1.
//
//   npm run fuzz -- [--seconds 30] [--seed FIRST] [--cases COUNT] [TARGET…]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { inputOf, TARGETS } from "./targets.mjs";

/** For one case. Processor time is what counts, so that a busy machine fails nothing. */
const MAX_CPU_MS = 5000;
const MAX_WALL_MS = 60_000;
const MAX_HEAP_MB = 512;
const MAX_RESIDENT_MB = 2048;
const POLL_MS = 50;
const MAX_SHOWN_CHARACTERS = 2000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: "string", default: "30" }, seed: { type: "string" }, cases: { type: "string" } },
});
const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
const seconds = Number(values.seconds);
const firstSeed = Number(values.seed ?? Date.now() % 1e9);
const endSeed = Math.min(firstSeed + Number(values.cases ?? Infinity), 2 ** 31 - 1);
if (!names.every((name) => Object.hasOwn(TARGETS, name)) || !(seconds > 0 && firstSeed >= 0 && endSeed > firstSeed)) {
  console.error(`usage: npm run fuzz -- [--seconds N] [--seed N] [--cases N] [${Object.keys(TARGETS).join("|")}]…`);
  process.exit(2);
}

const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

/** Runs cases on a thread until the deadline, or until one must be stopped. Resolves to the next seed. */
function runThread(job, report) {
  const current = new Int32Array(new SharedArrayBuffer(4)).fill(job.seed);
  const worker = new Worker(new URL("cases.mjs", import.meta.url), {
    workerData: { ...job, current },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  let began = { seed: job.seed, cpu: cpuMs(), wall: Date.now() };
  let stopped;
  const stop = (fault) => {
    stopped ??= { seed: Atomics.load(current, 0), fault };
    void worker.terminate();
  };
  const watch = setInterval(() => {
    const seed = Atomics.load(current, 0);
    if (seed !== began.seed) began = { seed, cpu: cpuMs(), wall: Date.now() };
    if (cpuMs() - began.cpu > MAX_CPU_MS || Date.now() - began.wall > MAX_WALL_MS) stop("it takes too long");
    if (process.memoryUsage.rss() > MAX_RESIDENT_MB * 2 ** 20) stop("it takes too much memory");
  }, POLL_MS);
  worker.on("message", report).on("error", (error) => stop(error.stack ?? String(error)));
  return new Promise((resolve) =>
    worker.on("exit", () => {
      clearInterval(watch);
      if (stopped !== undefined) report(stopped);
      resolve(stopped === undefined ? current[0] : stopped.seed + 1);
    }),
  );
}

async function fuzz(name, directory) {
  const deadline = Date.now() + (1000 * seconds) / names.length;
  /** One failure is shown for each place in the code. */
  const places = new Set();
  let failures = 0;
  const report = ({ seed, fault }) => {
    failures++;
    const place = /^\s+at .*(?:dist|fuzz)\/.*/m.exec(fault)?.[0] ?? fault;
    if (places.has(place)) return;
    places.add(place);
    console.log(`FAILED: npm run fuzz -- ${name} --seed ${seed} --cases 1`);
    console.log(`  input: ${JSON.stringify(inputOf(name, seed)).slice(0, MAX_SHOWN_CHARACTERS)}`);
    console.log(`  ${fault.slice(0, MAX_SHOWN_CHARACTERS).split("\n").slice(0, 6).join("\n  ")}`);
  };
  let seed = firstSeed;
  do seed = await runThread({ name, seed, endSeed, deadline, directory }, report);
  while (seed < endSeed && Date.now() < deadline);
  console.log(`${name}: ${seed - firstSeed} cases from seed ${firstSeed}, ${failures} failed`);
  if (failures > 0) process.exitCode = 1;
}

const scratch = mkdtempSync(join(tmpdir(), "pullstar-fuzz-"));
try {
  for (const name of names) await fuzz(name, mkdtempSync(join(scratch, name)));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
