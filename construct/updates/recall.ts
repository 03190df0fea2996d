/** The option `update`: the rest of a call is taken from the index that it names. */
import { join } from "node:path";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { IndexFile } from "../../ds-lib/container/index-file.js";
import { isIndexFile, resolveIndexPath } from "../../ds-lib/corpus/index-path.js";
import { usageError } from "../../ds-lib/errors.js";
import type { ConstructOptions } from "../options/options.js";
import { sourceBase, sourceRecordOf } from "../records/source-record.js";
import { SourceTable } from "../records/source-table.js";

export interface ConstructCall {
  readonly paths: readonly string[];
  readonly options: ConstructOptions;
}

/** The call that built the index, except for the options that are given. `paths` are its sources, or the index itself. */
export function recall({ paths, options }: ConstructCall): ConstructCall {
  const chosen = options.backend === undefined ? undefined : findBackend(options.backend);
  if (options.output === undefined && paths.length > 1) {
    throw usageError("the index of several paths has a name of its own; give that in their place");
  }
  const output = options.output ?? resolveIndexPath(paths[0], chosen);
  const file = new IndexFile(output);
  try {
    const { backend, tuning } = file.manifest;
    const { kind, settings, segmentSize } = sourceRecordOf(file);
    if (kind === "stream") throw usageError(`${output} was built from a pipe, and cannot be updated; build it again`);
    const built = { ...settings, segmentSize, backend, ...((chosen?.name ?? backend) === backend && tuning) };
    const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
    return {
      paths: paths.length === 1 && isIndexFile(paths[0]) ? rootsOf(file) : paths,
      options: { ...built, ...Object.fromEntries(given), output },
    };
  } finally {
    file.close();
  }
}

function rootsOf(file: IndexFile): string[] {
  const table = SourceTable.of(file).loaded();
  const base = sourceBase(file);
  const roots: string[] = [];
  for (let entry = 0; entry < table.count; entry++)
    if (table.is(entry, "named")) roots.push(join(base, table.path(entry)));
  return roots;
}
