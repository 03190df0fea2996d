import { expect, test } from "vitest";
import { barChart } from "./bar-chart.js";
import { lineChart } from "./line-chart.js";
import { linearScale, logScale } from "./scale.js";

test("scales end on round numbers that cover the values", () => {
  expect(linearScale([0.12, 0.27]).ticks).toEqual([0, 0.1, 0.2, 0.3]);
  expect(linearScale([730]).ticks).toEqual([0, 200, 400, 600, 800]);
  expect(logScale([0.03, 45]).ticks).toEqual([0.01, 0.1, 1, 10, 100]);
  expect(logScale([10]).ticks).toEqual([10, 100]);
  expect(() => logScale([0, 1])).toThrow("positive");
});

test("a power law is a straight line on logarithmic axes, and names stay text", () => {
  const points = [1, 10, 100].map((x) => [x, x * x] as const);
  const axis = { label: "", log: true };
  const svg = lineChart({ title: "a < b", x: axis, y: axis, series: [{ name: "</svg>", points }] });
  expect(svg).toContain('points="84,368 344,208 604,48"');
  expect(svg).toContain("a &#60; b");
  expect(svg.match(/<\/svg>/g)).toHaveLength(1);
});

test("bars are in proportion within a panel", () => {
  const bars = [4, 1].map((value) => ({ value, text: "" }));
  const svg = barChart({ title: "", rows: ["a", "b"], panels: [{ title: "", note: "", bars }] });
  expect([...svg.matchAll(/width="(\d+)" height="14"/g)].map(([, width]) => Number(width))).toEqual([140, 35]);
});
