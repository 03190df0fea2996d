import { readdirSync } from "node:fs";
import { BACKENDS } from "../../ds-lib/backends/registry.js";
import { indexesOf, isIndexFile, resolveIndexPath } from "../../ds-lib/corpus/index-path.js";
import { IndexError } from "../../ds-lib/errors.js";
import type { Backend } from "../../ds-lib/text-index/text-index.js";

/** The index that a command means, which must be the only one: of `path` or, without one, in the current folder. */
export function soleIndex(path: string | undefined, backend: Backend | undefined): string {
  if (path !== undefined && (backend !== undefined || isIndexFile(path))) return resolveIndexPath(path, backend);
  const found = (path === undefined ? indexesHere(backend ? [backend] : BACKENDS) : indexesOf(path)).sort();
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    const remedy = backend === undefined ? "name one, or choose its back end with -d" : "name one";
    throw new IndexError("INDEX_AMBIGUOUS", `there are several indexes (${found.join(", ")}); ${remedy}`);
  }
  if (path !== undefined) return resolveIndexPath(path);
  const [kind, flag] = backend === undefined ? ["", ""] : [`${backend.name} `, `-d ${backend.name} `];
  const remedy = `name one, or build one with: construct ${flag}FILE`;
  throw new IndexError("INDEX_NOT_FOUND", `no ${kind}index in this folder; ${remedy}`);
}

function indexesHere(backends: readonly Backend[]): string[] {
  return readdirSync(".").filter((name) => backends.some(({ suffix }) => name.endsWith(suffix)) && isIndexFile(name));
}
