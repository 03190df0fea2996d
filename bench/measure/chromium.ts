import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Browser } from "playwright-core";

/** With these it reaches for no other host. */
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** That of CHROMIUM, or else the one on the PATH. */
export function chromiumPath(): string | undefined {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  return process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
}

/** @internal */
export async function launchChromium(): Promise<Browser> {
  const executablePath = chromiumPath();
  if (executablePath === undefined) throw new Error("install chromium, or set CHROMIUM to its path");
  return (await import("playwright-core")).chromium.launch({ executablePath, args: QUIET });
}
