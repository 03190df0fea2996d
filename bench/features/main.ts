import { defineCommand, runCommand } from "../../cli/command.js";
import { formatTable } from "../../cli/terminal.js";
import { compareReadMapping } from "./reads.js";
import { compareTallies } from "./tally.js";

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
