import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { ripgrepCommand } from "../measure/ripgrep.js";
import { FIGURES, figuresOf, settled, timeToPaint } from "./painting.js";
import { withPageOf } from "./served.js";

/** A hundred words a minute. */
const KEY_GAP_MS = 120;

/** Rows of a table. No identifier is searched for twice, and each is in a file, so something must be painted. */
export function timeKeystrokes(tree: string, count: number): Promise<string[][]> {
  const names = exportedNames(tree, 2 * count);
  return withPageOf(tree, async (page) => {
    const [pasted, typed]: number[][] = [[], []];
    for (const name of names.slice(0, count)) pasted.push(await timeEntry(page, name, name.length));
    for (const name of names.slice(count)) typed.push(await timeEntry(page, name, 1));
    return [
      [`${count} identifiers each, key to paint`, ...FIGURES],
      ["pasted", ...figuresOf(pasted)],
      [`typed at ${KEY_GAP_MS} ms a key, the last key`, ...figuresOf(typed)],
    ];
  });
}

/** Types all of the name but its `last` characters, and times those as one input. */
async function timeEntry(page: Page, name: string, last: number): Promise<number> {
  await page.getByRole("searchbox").clear();
  await sleep(KEY_GAP_MS);
  await page.keyboard.type(name.slice(0, -last), { delay: KEY_GAP_MS });
  const enter = () => page.keyboard[last === 1 ? "type" : "insertText"](name.slice(-last));
  const time = await timeToPaint(page, { selector: "mark", text: name }, enter);
  await settled(page);
  return time;
}

/** A seeded sample of the symbols that the kernel exports. Most are on a handful of lines. */
function exportedNames(tree: string, count: number): string[] {
  const search = ["--no-config", "-oIN", "-r", "$1", String.raw`^EXPORT_SYMBOL\w*\((\w{12,})\)`, tree];
  const listed = execFileSync(ripgrepCommand(), search, { encoding: "utf8", maxBuffer: 1 << 26 });
  const names = [...new Set(listed.trim().split("\n"))].sort();
  const random = seededRandom(1);
  return Array.from({ length: count }, () => names.splice(random(names.length), 1)[0]);
}
