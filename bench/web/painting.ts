import type { Page } from "playwright-core";
import { formatDuration } from "../../ds-lib/display.js";
import { median } from "../measure/timing.js";

export const FIGURES = ["first", "median", "slowest"];

export function figuresOf(times: readonly number[]): string[] {
  return [times[0], median(times), Math.max(...times)].map(formatDuration);
}

/** An element that an action brings about. */
export interface Awaited {
  readonly selector: string;
  readonly text: string;
}

/**
 * @internal Milliseconds by the page's clock, from the first key or input event of `action` to the end of the first
 * frame that has the element.
 */
export async function timeToPaint(page: Page, awaited: Awaited, action: () => Promise<void>): Promise<number> {
  const watch = await page.evaluateHandle(({ selector, text }) => {
    let started = Infinity;
    const note = ({ timeStamp }: Event): void => {
      started = Math.min(started, timeStamp);
    };
    for (const name of ["keydown", "beforeinput"]) addEventListener(name, note, { capture: true, once: true });
    const painted = new Promise<number>((resolve, reject) => {
      const observer = new MutationObserver(() => {
        if (![...document.querySelectorAll(selector)].some(({ textContent }) => textContent === text)) return;
        observer.disconnect();
        // A task that a frame's callback sets runs once that frame is painted.
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - started)));
      });
      observer.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
      setTimeout(() => reject(new Error(`the page never showed ${text}`)), 30_000);
    });
    return { painted };
  }, awaited);
  await action();
  return watch.evaluate(({ painted }) => painted);
}

/** @internal Waits until the totals and the charts are there too. */
export async function settled(page: Page): Promise<void> {
  await page.locator("[aria-busy=true]:visible").first().waitFor({ state: "detached" });
}
