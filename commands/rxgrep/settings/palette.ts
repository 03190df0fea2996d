/** `--colors`, as the escape sequences that ripgrep writes, byte for byte. */
import { checkChoice, usageError } from "../../../ds-lib/errors.js";

const PARTS = ["path", "line", "column", "match", "highlight"] as const;
/** In the order of their numbers. */
const HUES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const STYLES = ["bold", "italic", "underline", "intense"] as const;
const DEFAULTS = ["path:fg:magenta", "line:fg:green", "match:fg:red", "match:style:bold"];

export const RESET = Buffer.from("\x1b[0m");

/** What goes before each part. For one without any colour or style, that is just RESET. */
export type Palette = Readonly<Record<(typeof PARTS)[number], Uint8Array>>;

export function isColor(sequence: Uint8Array | undefined): boolean {
  return sequence !== undefined && sequence.length > RESET.length;
}

/** A colour is one of the eight hues, or the parameters of one of 256 or of 2^24. */
type Look = { [Layer in "fg" | "bg"]?: number | string } & { [Style in (typeof STYLES)[number]]?: boolean };

export function paletteOf(specs: readonly string[]): Palette {
  const looks: Record<string, Look> = {};
  for (const spec of [...DEFAULTS, ...specs]) {
    const fields = spec.toLowerCase().split(":");
    const [name, attribute, value] = fields;
    if (fields.length > 3 || (value === undefined && attribute !== "none")) {
      throw usageError(`--colors takes PART:fg:COLOR, PART:bg:COLOR, PART:style:STYLE or PART:none, not ${spec}`);
    }
    const part = checkChoice("a part of --colors", name, PARTS);
    const kind = checkChoice("an attribute of --colors", attribute, ["fg", "bg", "style", "none"] as const);
    const look = kind === "none" ? {} : (looks[part] ?? {});
    if (kind === "style") look[checkChoice("a style", value.replace(/^no/, ""), STYLES)] = !value.startsWith("no");
    else if (kind !== "none") look[kind] = colorOf(value);
    looks[part] = look;
  }
  return Object.fromEntries(PARTS.map((part) => [part, sequenceOf(looks[part] ?? {})])) as Palette;
}

function colorOf(text: string): number | string {
  if (HUES.includes(text)) return HUES.indexOf(text);
  const numbers = text.split(",").map((each) => (/^(?:\d+|0x[\da-f]+)$/.test(each) ? Number(each) : Number.NaN));
  if ((numbers.length === 1 || numbers.length === 3) && numbers.every((number) => number < 256)) {
    return [numbers.length === 1 ? 5 : 2, ...numbers].join(";");
  }
  throw usageError(`a colour is ${HUES.join(", ")}, a number below 256 or three with commas, not ${text}`);
}

function sequenceOf({ fg, bg, bold, italic, underline, intense }: Look): Uint8Array {
  const color = (value: Look["fg"], tens: number): string | false =>
    typeof value === "number" && !intense
      ? `${tens}${value}`
      : value !== undefined && `${tens}8;${typeof value === "number" ? `5;${8 + value}` : value}`;
  const codes = [bold && "1", italic && "3", underline && "4", color(fg, 3), color(bg, 4)].filter(Boolean);
  return Buffer.from(["0", ...codes].map((code) => `\x1b[${code}m`).join(""));
}
