import { lstatSync, mkdirSync, readlinkSync, symlinkSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { systemReason } from "../../construct/sources/source-reader.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { printable } from "../../ds-lib/display.js";
import { systemCode, usageError } from "../../ds-lib/errors.js";
import { defineCommand } from "../cli/command.js";

export const command = defineCommand({
  name: "pullstar link-rg",
  summary: [
    "Makes a link named rg in DIR. Started through it, rxgrep behaves as ripgrep 15 does, for the editors and agents",
    "that run rg. Put DIR early in their PATH. Nothing but an earlier link of this kind is ever replaced.",
  ].join("\n"),
  usage: "DIR",
  flags: {},
  examples: ["pullstar link-rg ~/.local/share/pullstar/bin"],
  run({ operands }) {
    if (operands.length !== 1) throw usageError("name one directory, as in: pullstar link-rg ~/bin");
    const program = builtPath("bin/rxgrep.cjs");
    const link = join(operands[0], "rg");
    try {
      mkdirSync(operands[0], { recursive: true });
      const present = lstatSync(link, { throwIfNoEntry: false });
      if (present?.isSymbolicLink() && basename(readlinkSync(link)) === basename(program)) unlinkSync(link);
      else if (present !== undefined)
        throw usageError(`${link} exists and is not Pullstar's; choose another directory`);
      symlinkSync(program, link);
    } catch (error) {
      if (systemCode(error) === undefined) throw error;
      throw usageError(`cannot make ${link}: ${systemReason(error)}`);
    }
    process.stdout.write(printable(`${link} -> ${program}\n`));
  },
});
