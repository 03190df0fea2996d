import { findBackend } from "../../ds-lib/backends/registry.js";
import { formatBytes, formatTable } from "../../ds-lib/display.js";
import { type IndexSummary, summarise } from "../../search/features/inspection/index-summary.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG, openOperand } from "./index-operand.js";

export const command = defineCommand({
  name: "pullstar info",
  summary: "Describes an index: its back end, documents and segments, and the bytes that each part takes.",
  usage: "[OPTION...] INDEX",
  flags: { ...BACKEND_FLAG, json: { help: "print one JSON object" } },
  examples: ["pullstar info data.txt.sa", "pullstar info -d csa data.txt", "pullstar info --json ."],
  run({ flags, operands }) {
    const file = openOperand(operands, flags.backend, 1);
    const summary = summarise(file);
    file.close();
    process.stdout.write(flags.json ? `${JSON.stringify(summary)}\n` : `${overview(summary)}\n${partTable(summary)}`);
  },
});

function overview({ path, backend, tuning, documents, segments, textBytes, indexBytes }: IndexSummary): string {
  const { id, description } = findBackend(backend);
  const size = (bytes: number): string => `${bytes} bytes${bytes < 1000 ? "" : ` (${formatBytes(bytes)})`}`;
  const rows = [
    ["index", path],
    ["back end", `${backend} (-d ${id}): ${description}`],
    ["gram length", tuning.k],
    ["sample rate", tuning.sampleRate],
    ["documents", documents],
    ["segments", segments.length],
    ["text", size(textBytes)],
    ["size", size(indexBytes) + (textBytes === 0 ? "" : `, ${(indexBytes / textBytes).toFixed(2)}x the text`)],
  ];
  return formatTable(
    rows.filter(([, value]) => value !== undefined).map((row) => row.map(String)),
    2,
  );
}

function partTable({ parts, checksumBytes, otherBytes, indexBytes }: IndexSummary): string {
  const sizes = Object.entries({ ...parts, "(checksums)": checksumBytes, "(other)": otherBytes });
  return formatTable([
    ["part", "bytes", "share"],
    ...sizes.map(([name, bytes]) => [name, String(bytes), `${((100 * bytes) / indexBytes).toFixed(1)}%`]),
  ]);
}
