import { isAscii, isUtf8 } from "node:buffer";
import { completeLength } from "./utf8.js";

const MARKS = [
  { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf] },
  { encoding: "utf-16le", bytes: [0xff, 0xfe] },
  { encoding: "utf-16be", bytes: [0xfe, 0xff] },
] as const;

/** Enough to tell UTF-16 from binary data. */
const SAMPLE_BYTES = 4096;

/** The byte-order mark that `head` starts with. */
export function findMark(head: Uint8Array): (typeof MARKS)[number] | undefined {
  return head[0] < 0xef ? undefined : MARKS.find(({ bytes }) => bytes.every((byte, at) => head[at] === byte));
}

/**
 * The byte order, if `head` is UTF-16 without a mark. Such text has zero bytes, in its spaces and line ends at
 * least, so the task is to tell it from binary data and from 8-bit text with a few zeros.
 */
export function guessUtf16(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const sample = head.subarray(0, SAMPLE_BYTES);
  if (sample.length % 2 !== 0 || !sample.includes(0)) return undefined;
  const little = utf16Score(sample, 0);
  const big = utf16Score(sample, 1);
  if (little === 0 && big === 0) return undefined;
  return little >= big ? "utf-16le" : "utf-16be";
}

function isAsciiText(code: number): boolean {
  return (code >= 0x20 && code < 0x7f) || (code >= 0x09 && code <= 0x0d) || code === 0x1b;
}

/** The number of ASCII characters if `sample` reads as text with the low byte of each unit at `low`; otherwise 0. */
function utf16Score(sample: Uint8Array, low: number): number {
  const units = sample.length / 2;
  let ascii = 0;
  let blanks = 0;
  let asciiPairs = 0;
  let inPair = false;
  for (let at = 0; at < sample.length; at += 2) {
    const high = sample[at + 1 - low];
    const unit = (high << 8) | sample[at + low];
    if (inPair !== ((high & 0xfc) === 0xdc) || unit >= 0xfffe || (unit < 0x80 && !isAsciiText(unit))) return 0;
    inPair = (high & 0xfc) === 0xd8;
    if (unit < 0x80) ascii++;
    if (unit <= 0x20) blanks++;
    // 8-bit text reads as such units. So do the Japanese kana, U+30xx, which therefore do not count.
    if (high !== 0x30 && isAsciiText(high) && isAsciiText(unit & 0xff)) asciiPairs++;
  }
  if (ascii >= 0.9 * units) return ascii;
  const eightBit =
    2 * asciiPairs > units - ascii || (!isAscii(sample) && isUtf8(sample.subarray(0, completeLength(sample))));
  return !eightBit && (blanks > 0 || 2 * ascii >= units) ? ascii : 0;
}
