import { CHARACTER_WIDTH, COLOURS, element, FAINT_COLOUR, label, svgDocument } from "./svg.js";

interface Panel {
  readonly title: string;
  /** A line under the title, such as "less is better". */
  readonly note: string;
  /** One for each row of the chart. */
  readonly bars: readonly { readonly value: number; readonly text: string }[];
}

interface BarChart {
  readonly title: string;
  readonly rows: readonly string[];
  readonly panels: readonly Panel[];
}

const PANELS_ACROSS = 3;
const LONGEST_BAR = 140;
/** Room after the longest bar, for its text. */
const TEXT_WIDTH = 76;
const ROW_HEIGHT = 20;
const HEADING_HEIGHT = 42;
const TOP = 52;
const MARGIN = 16;

/** An SVG document that compares the same rows by several measures: a panel of bars, from zero, for each. */
export function barChart({ title, rows, panels }: BarChart): string {
  const nameWidth = Math.max(...rows.map(({ length }) => length)) * CHARACTER_WIDTH + 6;
  const panelWidth = nameWidth + LONGEST_BAR + TEXT_WIDTH;
  const panelHeight = HEADING_HEIGHT + rows.length * ROW_HEIGHT + MARGIN;
  const body = panels.flatMap((panel, number) => {
    const left = MARGIN + (number % PANELS_ACROSS) * panelWidth;
    const top = TOP + Math.floor(number / PANELS_ACROSS) * panelHeight;
    const greatest = Math.max(...panel.bars.map(({ value }) => value)) || 1;
    const bars = panel.bars.flatMap(({ value, text }, row) => {
      const y = top + HEADING_HEIGHT + row * ROW_HEIGHT;
      const width = Math.max(1, (value / greatest) * LONGEST_BAR);
      return [
        label(left, y, rows[row]),
        element("rect", { x: left + nameWidth, y: y - 7, width, height: 14, fill: COLOURS[row % COLOURS.length] }),
        label(left + nameWidth + width + 5, y, text),
      ];
    });
    return [
      label(left, top, panel.title, { "font-weight": "bold" }),
      label(left, top + 16, panel.note, { fill: FAINT_COLOUR }),
      ...bars,
    ];
  });
  const width = MARGIN + Math.min(PANELS_ACROSS, panels.length) * panelWidth;
  return svgDocument(width, TOP + Math.ceil(panels.length / PANELS_ACROSS) * panelHeight - MARGIN, title, body);
}
