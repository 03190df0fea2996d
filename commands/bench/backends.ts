import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compareBackends } from "../../bench/backends/comparison.js";
import { tabulateCosts } from "../../bench/backends/cost-table.js";
import { compareSampleRates } from "../../bench/backends/sample-rates.js";
import { measureScaling } from "../../bench/backends/scaling.js";
import type { Subject } from "../../bench/backends/subject.js";
import { CORPUS_NAMES, workFolder } from "../../bench/measure/corpora.js";
import { BACKENDS, findBackend } from "../../ds-lib/backends/registry.js";
import { usageError } from "../../ds-lib/errors.js";
import { defineCommand, runCommand } from "../cli/command.js";

const command = defineCommand({
  name: "npm run bench:backends --",
  summary: [
    "Measures the back ends on a real corpus. The sections are:",
    "  compare       size, build time, peak memory and latency, with a chart (the default)",
    "  sample-rates  csa at several sample rates, beside sdsl-lite",
    "  scaling       build time and memory at ten times the input",
    "  costs         the prices that the planner is given, beside the measured ones",
  ].join("\n"),
  usage: "[OPTION...] [SECTION...]",
  flags: {
    backend: { short: "d", value: "N", multiple: true, help: "only this back end (default: all)" },
    corpus: { value: "NAME", help: `${CORPUS_NAMES.join(", ")} (default: english)` },
    chart: { value: "FILE", help: "where the chart goes (default: beside the indexes)" },
  },
  examples: ["npm run bench:backends -- --chart docs/backends.svg", "npm run bench:backends -- -d csa scaling costs"],
  async run({ flags, operands }) {
    const corpus = CORPUS_NAMES.find((name) => name === (flags.corpus ?? "english"));
    if (corpus === undefined) throw usageError(`unknown corpus; the choices are ${CORPUS_NAMES.join(", ")}`);
    const sections: Record<string, (subject: Subject) => string | Promise<string>> = {
      compare(subject) {
        const { table, chart } = compareBackends(subject);
        const path = flags.chart ?? join(workFolder(), "backends.svg");
        writeFileSync(path, chart);
        return `${table}The chart is in ${path}.\n`;
      },
      "sample-rates": compareSampleRates,
      scaling: measureScaling,
      costs: tabulateCosts,
    };
    const unknown = operands.find((name) => !Object.hasOwn(sections, name));
    if (unknown !== undefined) throw usageError(`unknown section ${unknown}; see --help`);
    const subject = { corpus, backends: flags.backend?.map(findBackend) ?? BACKENDS };
    for (const name of operands.length > 0 ? operands : ["compare"]) {
      process.stderr.write(`Measuring ${name} on ${corpus}.txt, which takes a minute or two.\n`);
      process.stdout.write(await sections[name](subject));
    }
  },
});

void runCommand(command);
