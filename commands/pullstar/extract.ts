import { once } from "node:events";
import { StringDecoder } from "node:string_decoder";
import type { DocumentTable } from "../../ds-lib/corpus/document-table.js";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";
import { printable } from "../../ds-lib/display.js";
import { textChunks } from "../../search/features/inspection/text-chunks.js";
import { parseRange } from "../cli/byte-range.js";
import { defineCommand } from "../cli/command.js";
import { BACKEND_FLAG, findDocument, openOperand } from "./index-operand.js";

export const command = defineCommand({
  name: "pullstar extract",
  summary: [
    "Prints the indexed text from byte FROM up to, but not including, byte TO. The source is not needed.",
    "Offsets count from 0 through all documents. Either may be left out; with no range, the whole text is printed.",
  ].join("\n"),
  usage: "[OPTION...] INDEX [FROM:TO]",
  flags: { ...BACKEND_FLAG, document: { value: "NAME", help: "keep to one document, and count from its start" } },
  examples: [
    "pullstar extract data.txt.csa 120:160",
    "pullstar extract data.txt.csa > restored.txt",
    "pullstar extract --document src/main.c . :500",
  ],
  async run({ flags, operands }) {
    const file = openOperand(operands, flags.backend, 2);
    try {
      const corpus = corpusInFile(file, () => false);
      const [start, end] =
        flags.document === undefined
          ? [0, corpus.length - corpus.documents.count]
          : documentOffsets(corpus.documents, flags.document);
      const [from, to] = parseRange(operands[1] ?? ":", end - start);
      await print(textChunks(corpus, start + from, start + to));
    } finally {
      file.close();
    }
  },
});

function documentOffsets(documents: DocumentTable, name: string): [start: number, end: number] {
  const found = findDocument(documents, name);
  return [documents.start(found) - found, documents.end(found) - found];
}

/** Exact bytes to a file or a pipe. A terminal gets no control character that it would obey. */
async function print(chunks: Iterable<Buffer>): Promise<void> {
  const { stdout } = process;
  const decoder = stdout.isTTY ? new StringDecoder() : undefined;
  for (const chunk of chunks) {
    const shown = decoder === undefined ? chunk : printable(decoder.write(chunk).replaceAll("\r\n", "\n"));
    if (!stdout.write(shown)) await once(stdout, "drain");
  }
  if (decoder !== undefined) stdout.write(decoder.end());
}
