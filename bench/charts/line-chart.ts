import { linearScale, logScale, type Scale } from "./scale.js";
import { CHARACTER_WIDTH, COLOURS, coordinate, element, FAINT_COLOUR, GRID_COLOUR, label, svgDocument } from "./svg.js";

interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** How a tick is written. */
  readonly format?: (value: number) => string;
}

interface Series {
  readonly name: string;
  /** In the order drawn. Not empty. */
  readonly points: readonly (readonly [x: number, y: number])[];
}

interface LineChart {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

const PLOT = { left: 84, top: 48, width: 520, height: 320 } as const;
const RIGHT = PLOT.left + PLOT.width;
const BOTTOM = PLOT.top + PLOT.height;
const LEGEND_ROW = 20;

/** An SVG document with one line for each series. Either axis may be logarithmic. */
export function lineChart({ title, x, y, series }: LineChart): string {
  const [across, up] = [x, y].map(
    ({ log }, side): Scale =>
      (log ? logScale : linearScale)(series.flatMap(({ points }) => points.map((point) => point[side]))),
  );
  const xOf = (value: number): number => PLOT.left + across.place(value) * PLOT.width;
  const yOf = (value: number): number => BOTTOM - up.place(value) * PLOT.height;
  const middle = PLOT.top + PLOT.height / 2;
  const body = [
    ...across.ticks.flatMap((tick) => [
      element("line", { x1: xOf(tick), x2: xOf(tick), y1: PLOT.top, y2: BOTTOM, stroke: GRID_COLOUR }),
      label(xOf(tick), BOTTOM + 14, (x.format ?? String)(tick), { "text-anchor": "middle", fill: FAINT_COLOUR }),
    ]),
    ...up.ticks.flatMap((tick) => [
      element("line", { x1: PLOT.left, x2: RIGHT, y1: yOf(tick), y2: yOf(tick), stroke: GRID_COLOUR }),
      label(PLOT.left - 8, yOf(tick), (y.format ?? String)(tick), { "text-anchor": "end", fill: FAINT_COLOUR }),
    ]),
    label(PLOT.left + PLOT.width / 2, BOTTOM + 36, x.label, { "text-anchor": "middle" }),
    label(16, middle, y.label, { "text-anchor": "middle", transform: `rotate(-90 16 ${middle})` }),
    ...series.flatMap(({ name, points }, number) => {
      const colour = COLOURS[number % COLOURS.length];
      const stroke = { stroke: colour, "stroke-width": 2, fill: "none" };
      const path = points.map(([a, b]) => `${coordinate(xOf(a))},${coordinate(yOf(b))}`).join(" ");
      const row = PLOT.top + 6 + number * LEGEND_ROW;
      return [
        element("polyline", { points: path, ...stroke }),
        ...points.map(([a, b]) => element("circle", { cx: xOf(a), cy: yOf(b), r: 3, fill: colour })),
        element("line", { x1: RIGHT + 16, x2: RIGHT + 36, y1: row, y2: row, ...stroke }),
        label(RIGHT + 42, row, name),
      ];
    }),
  ];
  const longestName = Math.max(...series.map(({ name }) => name.length));
  return svgDocument(RIGHT + 58 + longestName * CHARACTER_WIDTH, BOTTOM + 54, title, body);
}
