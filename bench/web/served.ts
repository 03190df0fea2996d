import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { Page } from "playwright-core";
import { builtPath } from "../../ds-lib/built-files.js";
import { launchChromium } from "../measure/chromium.js";

/** Chromium goes on starting for a while, on all cores. */
const BROWSER_START_MS = 3000;

/** @internal Runs `task` with the page of `pullstar web PATH` open in Chromium. Both end with it. */
export async function withPageOf<Result>(path: string, task: (page: Page) => Promise<Result>): Promise<Result> {
  const command = [builtPath("bin/pullstar.cjs"), "web", "--port", "0", path];
  const server = spawn(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  try {
    const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    if (url === undefined) throw new Error(`pullstar web did not serve ${path}`);
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.goto(url);
      await sleep(BROWSER_START_MS);
      return await task(page);
    } finally {
      await browser.close();
    }
  } finally {
    server.kill();
    await ended;
  }
}
