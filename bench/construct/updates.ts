/** What an update costs, beside the full build. The texts are copies, which are deleted afterwards. */
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Walker } from "../../construct/sources/walker.js";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { formatBytes, formatDuration, formatTable } from "../../ds-lib/display.js";
import { corporaFolder, workFolder } from "../measure/corpora.js";
import { timeConstruct } from "./timed-command.js";

const EDITED_FILES = 10;
const LOG_MEGABYTES = 1000;

/** Ten files, spread evenly over the Linux tree, get a new first line. */
export function measureTreeUpdate(backend: string = DEFAULT_BACKEND.name): string {
  return inScratch((folder) => {
    cpSync(join(corporaFolder(), "linux"), folder, { recursive: true, verbatimSymlinks: true });
    const sources = [...new Walker(folder, { globs: ["*.c"] }).walk("")].filter(({ kind }) => kind === "file");
    return compare("Linux tree", ["-d", backend, folder], `${EDITED_FILES} files edited`, () => {
      for (let edit = 0; edit < EDITED_FILES; edit++) {
        const path = join(folder, sources[Math.floor(((edit + 0.5) * sources.length) / EDITED_FILES)].path);
        const text = readFileSync(path);
        writeFileSync(path, Buffer.concat([Buffer.from("/* edited */\n"), text]));
      }
    });
  });
}

/** A megabyte is appended to a generated web server's log of a gigabyte. */
export function measureLogUpdate(): string {
  return inScratch((folder) => {
    const log = join(folder, "access.log");
    for (let megabyte = 0; megabyte < LOG_MEGABYTES; megabyte++) appendFileSync(log, logMegabyte(megabyte));
    return compare("1 GB log", [log], "1 MB appended", () => appendFileSync(log, logMegabyte(LOG_MEGABYTES)));
  });
}

function logMegabyte(number: number): string {
  let text = "";
  for (let line = 0; text.length < 1e6; line++) {
    const hash = Math.imul(number * 20_000 + line, 0x9e3779b1) >>> 0;
    const time = new Date(number * 60_000 + line * 4).toISOString();
    const request = `${hash % 7 ? "GET" : "POST"} /items/${hash % 99_991} HTTP/1.1`;
    text += `10.0.${hash >>> 24}.${hash % 251} [${time}] "${request}" ${hash % 53 ? 200 : 404} ${hash % 8191}\n`;
  }
  return text;
}

function compare(name: string, words: readonly string[], change: string, applyChange: () => void): string {
  const full = timeConstruct(words);
  applyChange();
  const update = timeConstruct(words);
  const share = `${((100 * update.milliseconds) / full.milliseconds).toFixed(1)}%`;
  const built = [formatDuration(full.milliseconds), formatBytes(full.peakBytes)];
  return formatTable([
    ["Source", "Full build", "Peak memory", "Change", "Update", "Share"],
    [name, ...built, change, formatDuration(update.milliseconds), share],
  ]);
}

function inScratch(measure: (folder: string) => string): string {
  const folder = mkdtempSync(join(workFolder(), "update-"));
  try {
    return measure(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
