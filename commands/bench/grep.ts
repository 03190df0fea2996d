import { resolve } from "node:path";
import { compareGrep } from "../../bench/grep/compare.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand, runCommand } from "../cli/command.js";

await runCommand(
  defineCommand({
    name: "npm run bench:grep --",
    summary: "Times rxgrep beside ripgrep and csearch, as whole processes, with the queries of queries/code.regex.",
    usage: "[OPTION...]",
    flags: {
      tree: { value: "DIR", help: "the directory to search (default: the Linux tree of the corpora)" },
      index: { value: "INDEX", help: "where its index goes (default: in the work folder)" },
      runs: { value: "N", help: "timed runs of each command (default: 5)" },
      every: { value: "N", help: "take only every Nth query" },
    },
    examples: ["npm run bench:grep", "npm run bench:grep -- --runs 3"],
    async run({ flags }) {
      const [tree, index] = [flags.tree, flags.index].map((path) => path && resolve(path));
      const [runs, every] = [integerFlag("--runs", flags.runs, 1), integerFlag("--every", flags.every, 1)];
      process.stdout.write(await compareGrep({ tree, index, runs, every }));
    },
  }),
);
