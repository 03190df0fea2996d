import { usageError } from "../../cli/arguments.js";
import { findBackend } from "../../ds-lib/backends/registry.js";
import type { IndexFile } from "../../ds-lib/container/index-file.js";
import { openIndexFile } from "../../ds-lib/container/index-path.js";

export const BACKEND_FLAG = {
  backend: { short: "d", value: "N", help: "which index of a source that has several (default: the newest)" },
} as const;

/** Opens the index that the first operand names, or the index of the source that it names. */
export function openOperand(operands: readonly string[], backend: string | undefined, most: number): IndexFile {
  if (operands.length === 0) throw usageError("name an index, or the file or directory that it was built from");
  if (operands.length > most) throw usageError(`unexpected argument ${operands[most]}; see --help`);
  return openIndexFile(operands[0], backend === undefined ? undefined : findBackend(backend));
}
