import { defineCommand } from "../../cli/command.js";
import { formatBytes, printable } from "../../cli/terminal.js";
import { checkChecksums, checkQueries } from "../inspection/soundness.js";
import { BACKEND_FLAG, openOperand } from "./index-operand.js";

export const command = defineCommand({
  name: "pullstar verify",
  summary: "Checks every checksum of an index, and that sampled queries agree with a scan of its text.",
  usage: "[OPTION...] INDEX",
  flags: BACKEND_FLAG,
  examples: ["pullstar verify data.txt.sa"],
  run({ flags, operands }) {
    const file = openOperand(operands, flags.backend, 1);
    try {
      const checks = `${formatBytes(checkChecksums(file))} match their checksums, ${checkQueries(file)} sampled queries agree`;
      process.stdout.write(`${printable(file.path)}: ok: ${checks}\n`);
    } finally {
      file.close();
    }
  },
});
