import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { builtPath } from "../../../ds-lib/built-files.js";

/** A new folder with `files`, in which the built package is installed. The caller removes it. */
export function projectWith(files: Readonly<Record<string, string | Uint8Array>>): string {
  const project = realpathSync(mkdtempSync(join(tmpdir(), "pullstar-project-")));
  mkdirSync(join(project, "node_modules"));
  symlinkSync(builtPath(".."), join(project, "node_modules/pullstar"), "junction");
  cpSync(join(import.meta.dirname, "every-query.mjs"), join(project, "every-query.mjs"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(project, path)), { recursive: true });
    writeFileSync(join(project, path), content);
  }
  return project;
}

/** The code blocks of a page of the manual that are in `language`. */
export function samplesOf(page: string, language: string): string[] {
  const markdown = readFileSync(builtPath(`../docs/${page}`), "utf8");
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2]);
}
