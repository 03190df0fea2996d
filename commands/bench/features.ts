import { compareReadMapping } from "../../bench/features/reads.js";
import { compareTallies } from "../../bench/features/tally.js";
import { formatTable } from "../../ds-lib/display.js";
import { defineCommand, runCommand } from "../cli/command.js";

await runCommand(
  defineCommand({
    name: "npm run bench:features --",
    summary: "Times tallies beside a ripgrep pipeline, and read mapping beside a bit-parallel scan.",
    usage: "",
    flags: {},
    examples: ["npm run bench:features"],
    async run() {
      for (const compare of [compareTallies, compareReadMapping])
        process.stdout.write(`${formatTable(await compare())}\n`);
    },
  }),
);
