import { timeRanking } from "../../bench/features/ranking.js";
import { compareReadMapping } from "../../bench/features/reads.js";
import { compareTallies } from "../../bench/features/tally.js";
import { formatTable } from "../../ds-lib/display.js";
import { defineCommand, runCommand } from "../cli/command.js";

await runCommand(
  defineCommand({
    name: "npm run bench:features --",
    summary: "Times tallies beside a ripgrep pipeline, and read mapping beside a bit-parallel scan.",
    usage: "[--rank INDEX]",
    flags: { rank: { value: "INDEX", help: "time ranked queries instead, on an index of the Linux tree" } },
    examples: ["npm run bench:features", "npm run bench:features -- --rank linux.sa"],
    async run({ flags: { rank } }) {
      for (const compare of rank === undefined ? [compareTallies, compareReadMapping] : [() => timeRanking(rank)])
        process.stdout.write(`${formatTable(await compare())}\n`);
    },
  }),
);
