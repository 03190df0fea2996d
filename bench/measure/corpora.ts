import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { construct } from "../../construct/construct.js";
import { findBackend } from "../../ds-lib/backends/registry.js";
import { builtPath } from "../../ds-lib/built-files.js";
import { Corpus } from "../../search/corpus.js";

export const CORPUS_NAMES = ["english", "code", "protein", "dna"] as const;
export type CorpusName = (typeof CORPUS_NAMES)[number];

/** Where the corpora are: `PULLSTAR_CORPORA`, or else `.corpora`. They are fetched if they are not there yet. */
export function corporaFolder(): string {
  const folder = resolve(process.env.PULLSTAR_CORPORA ?? builtPath("../.corpora"));
  if (!existsSync(join(folder, ".complete"))) {
    execFileSync("bash", [builtPath("../scripts/corpora.sh"), folder], { stdio: ["ignore", 2, 2] });
  }
  return folder;
}

/** Where benchmarks keep the indexes and texts that they make: `PULLSTAR_BENCH_DIR`, or else `.corpora/work`. */
export function workFolder(): string {
  const folder = resolve(process.env.PULLSTAR_BENCH_DIR ?? builtPath("../.corpora/work"));
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function corpusPath(name: CorpusName): string {
  return join(corporaFolder(), `${name}.txt`);
}

/** The patterns of a file in `queries/`, or in the folder `PULLSTAR_QUERIES`. */
export function queriesOf(name: CorpusName | "identifiers" | `${string}/${CorpusName}`): string[] {
  return readFileSync(join(process.env.PULLSTAR_QUERIES ?? builtPath("../queries"), `${name}.regex`), "utf8")
    .split("\n")
    .filter((line) => line !== "");
}

/** The preloaded index of the file at `path`, built with the default settings unless it is there and current. */
export async function openIndexed(path: string, label: string, backend = "sa"): Promise<Corpus> {
  const output = join(workFolder(), label + findBackend(backend).suffix);
  await construct(path, { backend, output });
  return Corpus.open(output, { preload: true });
}
