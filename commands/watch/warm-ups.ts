/**
 * What a searcher does when it has nothing else to do: the walks that people and editors will ask for, and a search
 * of each common shape, so that V8 has compiled the code before anybody waits for it.
 */
import type { Targets } from "../../search/live/target.js";
import { grep } from "../rxgrep/invocation.js";
import type { Invocation } from "../rxgrep/own-invocation.js";

/** A command's name, and its arguments. */
export type WarmUp = readonly [Invocation["name"], ...string[]];

const ABSENT = "qzjxv_wkqj";
const EDITOR = ["--hidden", "--no-require-git", "--follow", "--no-config", "--json"];

/** To be done again for each new index. */
export const WALKS: readonly WarmUp[] = [
  ["rxgrep", "-n", ABSENT],
  ["rg", "-n", ABSENT],
];

export const SEARCHES: readonly WarmUp[] = [
  ["rxgrep", "-n", "return"],
  ["rxgrep", "-n", "-i", "-w", "-C1", "number|length"],
  ["rxgrep", "--color=always", "--column", "[a-z_]+ing\\b.*the"],
  ["rg", ...EDITOR, "-g", "!.git", "--", "value"],
  ["rg", "--vimgrep", "-g", "*.*", "\\d{2,4}-\\w+"],
  ["rxgrep", "-l", "^\\s*(?:first|last)_?name"],
  ["rxgrep", "--files"],
];

/** A search is cut off this long after its first output, or after this much of it. */
const TIME_MS = 60;
const OUTPUT_BYTES = 4 << 20;
/** One that prints nothing may be walking the tree. */
const SILENT_MS = 400;

/** In the working directory. */
export async function warmUp([name, ...args]: WarmUp, targets: Targets): Promise<void> {
  let deadline = performance.now() + SILENT_MS;
  let printed = 0;
  const cancel = (): void => {
    if (printed > OUTPUT_BYTES || performance.now() > deadline) throw new Error("that will do");
  };
  const write = (bytes: Uint8Array): void => {
    if (printed === 0) deadline = performance.now() + TIME_MS;
    printed += bytes.length;
    cancel();
  };
  const streams = { terminal: false, stdinHasText: false, write, warn() {} };
  await grep({ name, args, env: {}, ...streams, delegated: { targets, cancel } });
}
