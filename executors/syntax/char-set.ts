/** Code points, as inclusive ranges `[first, last, first, last, …]` that ascend and do not touch. */
export type CharSet = readonly number[];

export const MAX_CODE_POINT = 0x10ffff;

export const ANY: CharSet = [0, MAX_CODE_POINT];
const LINE_ENDS: CharSet = [0x0a, 0x0a, 0x0d, 0x0d];
export const NOT_LINE_END: CharSet = complement(LINE_ENDS);
export const NOT_LINE_FEED: CharSet = [0, 0x09, 0x0b, MAX_CODE_POINT];

/** The set of `ranges`, which may overlap and come in any order. */
export function charSetOf(ranges: readonly number[]): CharSet {
  const order: number[] = [];
  for (let at = 0; at < ranges.length; at += 2) order.push(at);
  order.sort((a, b) => ranges[a] - ranges[b]);
  const set: number[] = [];
  for (const at of order) {
    const last = set.length - 1;
    if (last > 0 && ranges[at] <= set[last] + 1) set[last] = Math.max(set[last], ranges[at + 1]);
    else set.push(ranges[at], ranges[at + 1]);
  }
  return set;
}

export function complement(set: CharSet): CharSet {
  const gaps: number[] = [];
  let next = 0;
  for (let at = 0; at < set.length; at += 2) {
    if (set[at] > next) gaps.push(next, set[at] - 1);
    next = set[at + 1] + 1;
  }
  if (next <= MAX_CODE_POINT) gaps.push(next, MAX_CODE_POINT);
  return gaps;
}

export function unite(first: CharSet, second: CharSet): CharSet {
  return first.length === 0 ? second : second.length === 0 ? first : charSetOf(first.concat(second));
}

export function subtract(set: CharSet, others: CharSet): CharSet {
  return complement(unite(complement(set), others));
}

export function intersect(first: CharSet, second: CharSet): CharSet {
  return subtract(first, complement(second));
}

/** Where the first range that does not end before `code` is. */
function rangeFrom(set: CharSet, code: number): number {
  let low = 0;
  let high = set.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (set[2 * middle + 1] < code) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

export function hasCode(set: CharSet, code: number): boolean {
  const at = rangeFrom(set, code);
  return at < set.length && set[at] <= code;
}

export function sizeOf(set: CharSet): number {
  return set.reduce((sum, code, at) => sum + (at % 2 === 0 ? -code : code + 1), 0);
}

/** The members of `set` in [first, last]. */
export function clip(set: CharSet, first: number, last: number): CharSet {
  const inside: number[] = [];
  for (let at = rangeFrom(set, first); at < set.length && set[at] <= last; at += 2) {
    inside.push(Math.max(set[at], first), Math.min(set[at + 1], last));
  }
  return inside;
}

/** The set that `pairs` spells as first and last characters: "az09". */
export function spelled(pairs: string): CharSet {
  return charSetOf(Array.from(pairs, (char) => char.charCodeAt(0)));
}

export const DIGIT = spelled("09");
export const WORD = spelled("09AZ__az");
export const SPACE = spelled(
  "\t\r  \xa0\xa0\u1680\u1680\u2000\u200a\u2028\u2029\u202f\u202f\u205f\u205f\u3000\u3000\ufeff\ufeff",
);

const POSIX_CLASSES: Readonly<Record<string, string>> = {
  alnum: "09AZaz",
  alpha: "AZaz",
  ascii: "\0\x7f",
  blank: "\t\t  ",
  cntrl: "\0\x1f\x7f\x7f",
  digit: "09",
  graph: "!~",
  lower: "az",
  print: " ~",
  punct: "!/:@[`{~",
  space: "\t\r  ",
  upper: "AZ",
  word: "09AZ__az",
  xdigit: "09AFaf",
};

/** The set of `[:name:]`. All are ASCII. */
export function posixClass(name: string): CharSet | undefined {
  return Object.hasOwn(POSIX_CLASSES, name) ? spelled(POSIX_CLASSES[name]) : undefined;
}
