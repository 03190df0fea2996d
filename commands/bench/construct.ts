import { compareConstruction } from "../../bench/construct/sorting.js";
import { measureLogUpdate, measureTreeUpdate } from "../../bench/construct/updates.js";
import { usageError } from "../../ds-lib/errors.js";
import { integerFlag } from "../cli/arguments.js";
import { defineCommand, runCommand } from "../cli/command.js";

const command = defineCommand({
  name: "npm run bench:construct --",
  summary: [
    "Measures construct as a whole process. The sections are:",
    "  sort  english.txt and code.txt, beside libdivsufsort (the default)",
    "  tree  a copy of the Linux tree: a full build, then an update after ten edits (needs 9 GB of disk)",
    "  log   a log of 1 GB: a full build, then an update after 1 MB more (needs 7 GB of disk)",
  ].join("\n"),
  usage: "[OPTION...] [SECTION...]",
  flags: { runs: { value: "N", help: "runs of each program in the sort section (default: 3)" } },
  examples: ["npm run bench:construct", "npm run bench:construct -- tree log"],
  run({ flags, operands }) {
    const runs = integerFlag("--runs", flags.runs, 1);
    const sections = new Map([
      ["sort", () => compareConstruction(runs)],
      ["tree", measureTreeUpdate],
      ["log", measureLogUpdate],
    ]);
    const chosen = (operands.length > 0 ? operands : ["sort"]).map((name) => {
      const measure = sections.get(name);
      if (measure === undefined) throw usageError(`unknown section ${name}; see --help`);
      return { name, measure };
    });
    for (const { name, measure } of chosen) {
      process.stderr.write(`Measuring ${name}, which takes a minute or two.\n`);
      process.stdout.write(measure());
    }
  },
});

void runCommand(command);
