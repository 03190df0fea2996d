/** Unicode properties and case folding. V8 is asked for both, so they follow the Unicode version of the running Node. */
import { type CharSet, charSetOf, clip, MAX_CODE_POINT } from "./char-set.js";

const FIRST_SURROGATE = 0xd800;
const LAST_SURROGATE = 0xdfff;
/** No character beyond the first two planes has a case. */
const LAST_CASED = 0x1ffff;
const LONG_S = 0x17f;
const KELVIN_SIGN = 0x212a;

/** Every character up to `last`, in order. */
function allCharacters(last: number): string {
  const units = new Uint16Array(2 * last + 2);
  let length = 0;
  for (let code = 0; code <= last; code++) {
    if (code > 0xffff) {
      units[length++] = FIRST_SURROGATE + ((code - 0x10000) >> 10);
      units[length++] = 0xdc00 + (code & 0x3ff);
    } else if (code < FIRST_SURROGATE || code > LAST_SURROGATE) units[length++] = code;
  }
  return Buffer.from(units.buffer, 0, 2 * length).toString("utf16le");
}

const properties = new Map<string, CharSet>();

/** The set of `\p{name}`, or undefined if there is no such property. */
export function unicodeProperty(name: string): CharSet | undefined {
  let set = properties.get(name);
  if (set === undefined) {
    let runs: RegExp;
    try {
      runs = new RegExp(`\\p{${name}}+`, "gu");
    } catch {
      return undefined;
    }
    set = (allCharacters(MAX_CODE_POINT).match(runs) ?? []).flatMap((run) => {
      const last = [...run.slice(-2)].at(-1) as string;
      return [run.codePointAt(0) as number, last.codePointAt(0) as number];
    });
    properties.set(name, set);
  }
  return set;
}

let casedCharacters: string | undefined;
const foldedCharacters = new Map<number, CharSet>();

/** `set` with every character that matches one of its members when case is ignored. */
export function foldCase(set: CharSet): CharSet {
  if (set.length !== 2 || set[0] !== set[1]) return addOtherCases(set);
  let folded = foldedCharacters.get(set[0]);
  if (folded === undefined) {
    folded = addOtherCases(set);
    // Characters without another case are not kept, which bounds the table.
    if (set[0] < 0x80 || folded.length > 2 || folded[0] !== folded[1]) foldedCharacters.set(set[0], folded);
  }
  return folded;
}

function addOtherCases(set: CharSet): CharSet {
  if (set.length === 0) return set;
  return charSetOf([...set, ...(set[set.length - 1] < 0x80 ? otherAsciiCases(set) : otherCases(set))]);
}

function otherAsciiCases(set: CharSet): number[] {
  const lower = [...clip(set, 0x41, 0x5a).map((code) => code + 0x20), ...clip(set, 0x61, 0x7a)];
  const has = (letter: number): boolean =>
    lower.some((first, at) => at % 2 === 0 && first <= letter && letter <= lower[at + 1]);
  const others = [...lower, ...lower.map((code) => code - 0x20)];
  if (has(0x73)) others.push(LONG_S, LONG_S);
  if (has(0x6b)) others.push(KELVIN_SIGN, KELVIN_SIGN);
  return others;
}

function otherCases(set: CharSet): number[] {
  casedCharacters ??= allCharacters(LAST_CASED).replace(/[^\p{Cased}\p{CWCF}\p{CWCM}]+/gu, "");
  const source = set.map((code, at) => `${at % 2 === 1 ? "-" : ""}\\u{${code.toString(16)}}`).join("");
  const matches: string[] = casedCharacters.match(new RegExp(`[${source}]`, "giu")) ?? [];
  return matches.flatMap((char) => [char.codePointAt(0) as number, char.codePointAt(0) as number]);
}
