import { join, resolve } from "node:path";
import { corpusPath, workFolder } from "../../bench/measure/corpora.js";
import { firstCalls, overhead, scaling, soak, transfer } from "../../bench/service/costs.js";
import { compareServedWithRipgrep } from "../../bench/service/ripgrep.js";
import { construct } from "../../construct/construct.js";
import { usageError } from "../../ds-lib/errors.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand, runCommand } from "../cli/command.js";

async function english(): Promise<string> {
  return (await construct(corpusPath("english"), { output: join(workFolder(), "english.sa") })).path;
}

await runCommand(
  defineCommand({
    name: "npm run bench:service --",
    summary: [
      "Measures pullstar serve. On english.txt: overhead (beside the library), scaling (two shards beside one),",
      "first (a new server's calls), transfer (millions of offsets) and soak (64 clients). On the Linux tree: ripgrep. Default: all six.",
    ].join("\n"),
    usage: "[OPTION...] [MEASUREMENT...]",
    flags: {
      seconds: { value: "N", help: "soak: how long (default: 60)" },
      tree: { value: "DIR", help: "ripgrep: the directory to search (default: the Linux tree of the corpora)" },
      index: { value: "INDEX", help: "ripgrep: where its index goes (default: in the work folder)" },
      server: { value: "HOST:PORT", help: "ripgrep: a server that already serves that index" },
      runs: { value: "N", help: "ripgrep: timed runs of each query (default: 5)" },
    },
    examples: ["npm run bench:service", "npm run bench:service -- overhead transfer"],
    async run({ flags, operands }) {
      const seconds = integerFlag("--seconds", flags.seconds, 1) ?? 60;
      const [tree, index] = [flags.tree, flags.index].map((path) => path && resolve(path));
      const served = { tree, index, server: flags.server, runs: integerFlag("--runs", flags.runs, 1) };
      const measurements: Record<string, () => Promise<string>> = {
        overhead: async () => overhead(await english()),
        first: async () => firstCalls(await english()),
        scaling: async () => scaling(await english()),
        transfer: async () => transfer(await english()),
        soak: async () => soak(await english(), seconds),
        ripgrep: () => compareServedWithRipgrep(served),
      };
      const names = Object.keys(measurements);
      const unknown = operands.find((name) => !names.includes(name));
      if (unknown !== undefined)
        throw usageError(`unknown measurement ${unknown}; the choices are ${names.join(", ")}`);
      for (const name of operands.length > 0 ? operands : names)
        process.stdout.write(`${name}\n${await measurements[name]()}\n`);
    },
  }),
);
