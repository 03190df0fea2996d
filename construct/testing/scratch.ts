/** Scratch directories, and the means to look into the indexes that tests build there. */
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { IndexFile } from "../../ds-lib/container/index-file.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { corpusInFile } from "../../ds-lib/corpus/load-corpus.js";

type Files = Readonly<Record<string, string | Uint8Array>>;

/** A new directory that holds `files`, until the test ends. */
export function scratch(files: Files = {}): string {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "pullstar-")));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  writeFiles(directory, files);
  return directory;
}

export function writeFiles(directory: string, files: Files): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), content);
  }
}

export function withIndex<Result>(path: string, use: (file: IndexFile) => Result): Result {
  const file = new IndexFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** The name and text of each document. */
export function documentsOf(index: string | CorpusIndex): [string, string][] {
  if (typeof index === "string") return withIndex(index, (file) => documentsOf(corpusInFile(file, () => true)));
  const { documents } = index;
  return Array.from({ length: documents.count }, (_, number) => [
    documents.name(number),
    index.text(documents.start(number), documents.end(number)),
  ]);
}

export function temporaryFiles(directory: string): string[] {
  return readdirSync(directory).filter((name) => name.endsWith(".tmp"));
}
