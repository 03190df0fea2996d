import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file under dist/, whether this code runs from there, from a command's bundle or from its source. */
export function builtPath(relative: string): string {
  const dist = import.meta.url.endsWith(".ts") ? "../dist/" : "../";
  return fileURLToPath(new URL(dist + relative, import.meta.url));
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(builtPath("../package.json"), "utf8")).version;
}
