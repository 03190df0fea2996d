/** The pieces that every chart is made of. Charts carry their own background, so they read on a dark page too. */

type Attributes = Readonly<Record<string, string | number>>;

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"] as const;
export const GRID_COLOUR = "#dddddd";
export const FAINT_COLOUR = "#666666";

/** About the width of a character, for leaving room for labels. */
export const CHARACTER_WIDTH = 7;

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** To a tenth of a pixel. */
export function coordinate(value: number): string {
  return String(Math.round(value * 10) / 10);
}

/** `content` is markup. */
export function element(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? coordinate(value) : escaped(value)}"`,
  );
  return `<${name}${written.join("")}${content === undefined ? "/>" : `>${content}</${name}>`}`;
}

/** `y` is the middle of the line. */
export function label(x: number, y: number, text: string, attributes: Attributes = {}): string {
  return element("text", { x, y: y + 4, ...attributes }, escaped(text));
}

export function svgDocument(width: number, height: number, title: string, body: readonly string[]): string {
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${coordinate(width)} ${coordinate(height)}`,
    role: "img",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": 12,
    fill: "#222222",
  };
  const heading = [
    element("title", {}, escaped(title)),
    element("rect", { width, height, fill: "#ffffff" }),
    label(16, 22, title, { "font-size": 15, "font-weight": "bold" }),
  ];
  return `${element("svg", attributes, `\n${[...heading, ...body].join("\n")}\n`)}\n`;
}
