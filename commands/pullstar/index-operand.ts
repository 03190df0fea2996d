import { findBackend } from "../../ds-lib/backends/registry.js";
import type { IndexFile } from "../../ds-lib/container/index-file.js";
import type { DocumentTable } from "../../ds-lib/corpus/document-table.js";
import { openIndexFile } from "../../ds-lib/corpus/index-path.js";
import { usageError } from "../../ds-lib/errors.js";

export const BACKEND_FLAG = {
  backend: { short: "d", value: "N", help: "which index of a source that has several (default: the newest)" },
} as const;

/** Opens the index that the first operand names, or the index of the source that it names. */
export function openOperand(operands: readonly string[], backend: string | undefined, most: number): IndexFile {
  if (operands.length === 0) throw usageError("name an index, or the file or directory that it was built from");
  if (operands.length > most) throw usageError(`unexpected argument ${operands[most]}; see --help`);
  return openIndexFile(operands[0], backend === undefined ? undefined : findBackend(backend));
}

/** The number of the one document with this name. */
export function findDocument(documents: DocumentTable, name: string): number {
  const spellings = [name, name.replace(/^\.\//, "")];
  const found = Array.from({ length: documents.count }, (_, document) => document).filter((document) =>
    spellings.includes(documents.name(document)),
  );
  if (found.length === 1) return found[0];
  if (found.length > 1) throw usageError(`${found.length} documents are named ${name}; leave out --document`);
  const example = documents.count === 0 ? "the index has none" : `names look like ${documents.name(0)}`;
  throw usageError(`no document is named ${name}; ${example}`);
}
