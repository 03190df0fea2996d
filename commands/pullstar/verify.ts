import { formatBytes, printable } from "../../ds-lib/display.js";
import { checkChecksums, checkQueries } from "../../search/features/inspection/soundness.js";
import { checkSourceKind, compareWithSource } from "../../search/features/inspection/source-comparison.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG, openOperand } from "./index-operand.js";

const SOURCE_DIFFERS = 1;

export const command = defineCommand({
  name: "pullstar verify",
  summary: [
    "Checks every checksum of an index, that sampled queries agree with a scan of its text, and that this text is",
    "the source's, byte for byte. SOURCE is the file or directory (default: where it was, if it is still there).",
    "The exit status is 0 if all is well, 1 if the index is sound but the source differs, and 2 if it is damaged.",
  ].join("\n"),
  usage: "[OPTION...] INDEX [SOURCE]",
  flags: BACKEND_FLAG,
  examples: ["pullstar verify data.txt.sa", "pullstar verify backup/data.txt.csa data.txt", "pullstar verify ."],
  run({ flags, operands }) {
    const file = openOperand(operands, flags.backend, 2);
    const source = operands.at(1);
    try {
      if (source !== undefined) checkSourceKind(file, source);
      say(`checksums: ok (${formatBytes(checkChecksums(file))})`);
      say(`queries: ok (${checkQueries(file)} sampled)`);
      const verdict = compareWithSource(file, source);
      if (verdict !== undefined && verdict.differences.length > 0) {
        for (const difference of verdict.differences) say(`source: ${difference}`);
        const fault = source === undefined ? "out of date; run construct again" : `its text is not that of ${source}`;
        say(`${file.path} is sound, but ${fault}`);
        return SOURCE_DIFFERS;
      }
      if (verdict === undefined) say("source: not compared, as it is not at hand; name it after the index");
      else say(`source: ok (${verdict.files} ${verdict.files === 1 ? "file" : "files"})`);
      say(`${file.path} is sound`);
      return 0;
    } finally {
      file.close();
    }
  },
});

/** One line, even if it names a file with a line end in its name. */
function say(line: string): void {
  process.stdout.write(`${printable(line).replaceAll("\n", "\\x0a")}\n`);
}
