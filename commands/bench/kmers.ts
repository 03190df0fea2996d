import { compareKmerCounts } from "../../bench/suffix-order/kmers.js";
import { formatTable } from "../../ds-lib/display.js";
import { defineCommand, runCommand } from "../cli/command.js";

await runCommand(
  defineCommand({
    name: "npm run bench:kmers --",
    summary: "Times counting a batch of k-mers beside plain binary search, and rank tables beside a linear model.",
    usage: "",
    flags: {},
    examples: ["npm run bench:kmers"],
    async run() {
      process.stdout.write(formatTable(await compareKmerCounts()));
    },
  }),
);
