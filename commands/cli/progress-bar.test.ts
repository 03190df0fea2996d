import { expect, onTestFinished, test, vi } from "vitest";
import { ProgressBar } from "./progress-bar.js";

test("the bar moves while a single segment is built, and is full only when that is stored", () => {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  let line = "";
  const bar = new ProgressBar({ write: (text) => (line = text) });
  const percentAfter = (milliseconds: number): number => {
    vi.advanceTimersByTime(milliseconds);
    return Number(/(\d+)%/.exec(line)?.[1]);
  };
  const total = 2e7;
  bar.update({ read: total, indexed: 0, total });
  expect([500, 500, 1000, 60_000].map(percentAfter)).toEqual([24, 45, 75, 99]);
  bar.update({ read: total, indexed: total, total });
  expect(percentAfter(100)).toBe(100);
  bar.close();
});
