import { existsSync } from "node:fs";
import { construct } from "../../construct/construct.js";
import { checkFreshness } from "../../construct/freshness.js";
import { indexesOf, isIndexFile, openIndexFile } from "../../ds-lib/corpus/index-path.js";
import type { Backend } from "../../ds-lib/text-index/text-index.js";
import { type IdentifiedFile, openIdentified } from "./open-shard.js";

interface IndexChoice {
  /** An index, or its source. */
  readonly path: string;
  readonly backend?: Backend;
  /** Whether to build the index, or bring it up to date. Default: only if there is none. */
  readonly build?: boolean;
  onNotice(message: string): void;
}

/** The index that `rxshard` is to serve. */
export async function obtainIndex({ path, backend, build, onNotice }: IndexChoice): Promise<IdentifiedFile> {
  const isSource = existsSync(path) && !isIndexFile(path) && !path.endsWith(backend?.suffix ?? ".sa");
  const missing = !indexesOf(path).some((index) => index.endsWith(backend?.suffix ?? ""));
  if (isSource && (build ?? missing)) {
    onNotice(`indexing ${path}`);
    const built = await construct(path, {
      backend: backend?.name,
      onNotice: ({ kind, message }) => kind === "warning" && onNotice(message),
    });
    return openIdentified(built.path);
  }
  const found = openIndexFile(path, backend);
  try {
    if (isSource) {
      const { changed, added, deleted } = checkFreshness(found);
      const stale = changed.length + added.length + deleted.length > 0;
      if (stale) onNotice(`${path} has changed since ${found.path} was built; to update it, use -m 1`);
    }
    return openIdentified(found.path);
  } finally {
    found.close();
  }
}
