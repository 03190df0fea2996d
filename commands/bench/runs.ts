import { COLLECTIONS, type CollectionName } from "../../bench/runs/collections.js";
import { compareBuilds, compareSearches, measureXz } from "../../bench/runs/repetitive.js";
import { formatTable } from "../../ds-lib/display.js";
import { checkChoice } from "../../ds-lib/errors.js";
import { defineCommand, runCommand } from "../cli/command.js";

const SECTIONS = { build: compareBuilds, search: compareSearches, xz: measureXz };

await runCommand(
  defineCommand({
    name: "npm run bench:runs --",
    summary: [
      "Measures the back end runs on repetitive collections. The sections, by default all, are:",
      "  build    size, time and memory, beside csa",
      "  search   counting, locating, patterns and reading, on the indexes that build left",
      "  xz       size and time of xz",
    ].join("\n"),
    usage: "[OPTION...] [SECTION...]",
    flags: { collection: { value: "NAME", help: "only revisions or genomes (default: both)" } },
    examples: ["npm run bench:runs", "npm run bench:runs -- --collection revisions build search"],
    async run({ flags, operands }) {
      const all = Object.keys(SECTIONS) as (keyof typeof SECTIONS)[];
      const sections = operands.length === 0 ? all : operands.map((name) => checkChoice("a section", name, all));
      const names = Object.keys(COLLECTIONS) as CollectionName[];
      for (const name of flags.collection === undefined
        ? names
        : [checkChoice("--collection", flags.collection, names)]) {
        for (const section of sections) process.stdout.write(`${formatTable(await SECTIONS[section](name))}\n`);
      }
    },
  }),
);
