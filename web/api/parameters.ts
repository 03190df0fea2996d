/**
 * The parameters of a URL. Unlike URLSearchParams, these keep a byte that is not UTF-8 as the lone surrogate
 * U+DC00 + byte, as all of Pullstar's paths do, so that any file can be linked to.
 */
export type Parameters = readonly (readonly [name: string, value: string])[];

const ESCAPE_BASE = 0xdc00;
const TAIL = "%[89ab][\\da-f]";
const ESCAPED = new RegExp(`%[cd][\\da-f]${TAIL}|%e[\\da-f](?:${TAIL}){2}|%f[0-4](?:${TAIL}){3}|%[\\da-f]{2}`, "gi");

export function parseParameters(query: string): Parameters {
  const pairs = query.replace(/^\?/, "").split("&").filter(Boolean);
  return pairs.map((pair) => {
    const [name, ...value] = pair.replaceAll("+", " ").split("=");
    return [decode(name), decode(value.join("="))];
  });
}

export function formatParameters(parameters: Parameters): string {
  return parameters.map(([name, value]) => `${name}=${encode(value)}`).join("&");
}

export function valuesOf(parameters: Parameters, wanted: string): string[] {
  return parameters.filter(([name]) => name === wanted).map(([, value]) => value);
}

/** Of several, the last counts. */
export function lastValue(parameters: Parameters, wanted: string): string {
  return valuesOf(parameters, wanted).at(-1) ?? "";
}

function decode(text: string): string {
  return text.replace(ESCAPED, (escaped) => {
    try {
      return decodeURIComponent(escaped);
    } catch {
      return escaped.replace(/%(..)/g, (_, byte) => String.fromCharCode(ESCAPE_BASE + Number.parseInt(byte, 16)));
    }
  });
}

function encode(text: string): string {
  return text.replace(/[^\w.~/:*-]/gu, (character) => {
    if (/[\udc80-\udcff]/u.test(character)) return `%${(character.charCodeAt(0) - ESCAPE_BASE).toString(16)}`;
    return character === " " ? "+" : encodeURIComponent(character.replace(/\p{Cs}/u, "\ufffd"));
  });
}
