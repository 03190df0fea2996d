import { compareQuerySet, compareUnicode, compareWithoutLiterals } from "../../bench/dialect/beyond-regular.js";
import { checkChoice } from "../../ds-lib/errors.js";
import { defineCommand, runCommand } from "../cli/command.js";

const SECTIONS = { queries: compareQuerySet, unselective: compareWithoutLiterals, unicode: compareUnicode };
const NAMES = Object.keys(SECTIONS) as (keyof typeof SECTIONS)[];

await runCommand(
  defineCommand({
    name: "npm run bench:dialect --",
    summary: `Times lookaround and backreferences beside V8, and Unicode words. The sections: ${NAMES.join(", ")}.`,
    usage: "[SECTION...]",
    flags: {},
    examples: ["npm run bench:dialect", "npm run bench:dialect -- queries"],
    async run({ operands }) {
      for (const name of operands.length > 0 ? operands.map((each) => checkChoice("a section", each, NAMES)) : NAMES)
        process.stdout.write(`${await SECTIONS[name]()}\n`);
    },
  }),
);
