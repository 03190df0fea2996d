/**
 * Groups the positions of a text by the k bytes at each: a stable radix sort by *digits* of two bytes, the first digit
 * first. Each position moves together with its next digit. The first pass reads the text in order, so up to k = 4
 * nothing reads it at random.
 */

/** Gets the positions of one gram, ascending, as `positions[from, to)`. */
type GramVisitor = (positions: Uint32Array, from: number, to: number) => void;

/** Positions that agree in their bytes so far, and the next digit of each. */
interface Level {
  readonly positions: Uint32Array;
  readonly digits: Uint16Array;
}

const DIGIT_BYTES = 2;

/** By digit: its count, then its next slot. All zero between passes, so a pass costs only the digits that it meets. */
const slots = new Int32Array(1 << (8 * DIGIT_BYTES));

/** Visits the grams in sorted order. */
export function visitGrams(text: Uint8Array, k: number, visit: GramVisitor): void {
  const count = Math.max(0, text.length - k + 1);
  // A level holds one group of the level above at a time, so most of its pages are never touched.
  const levels = Array.from({ length: Math.ceil(k / DIGIT_BYTES) }, () => ({
    positions: new Uint32Array(count),
    digits: new Uint16Array(count),
  }));

  /** Sorts entries [from, to) of the level above `depth`; above the first level, the text's own positions. */
  const refine = (depth: number, from: number, to: number): void => {
    const source: Level | undefined = depth === 0 ? undefined : levels[depth - 1];
    if (source !== undefined && (depth === levels.length || to - from === 1)) {
      visit(source.positions, from, to);
      return;
    }
    let start = 0;
    for (const end of distribute(text, k, depth * DIGIT_BYTES, source, from, to, levels[depth])) {
      refine(depth + 1, start, end);
      start = end;
    }
  };
  refine(0, 0, count);
}

/** The digit from `offset` on of the gram at `position`. The last may have only one byte. */
function digitOf(text: Uint8Array, k: number, position: number, offset: number): number {
  return (text[position + offset] << 8) | (offset + 1 < k ? text[position + offset + 1] : 0);
}

/** A counting sort by the digit at `offset`, to the front of `target`. Returns where each digit's group ends. */
function distribute(
  text: Uint8Array,
  k: number,
  offset: number,
  source: Level | undefined,
  from: number,
  to: number,
  { positions, digits }: Level,
): number[] {
  const met: number[] = [];
  for (let at = from; at < to; at++) {
    const digit = source === undefined ? digitOf(text, k, at, 0) : source.digits[at];
    if (slots[digit]++ === 0) met.push(digit);
  }
  let end = 0;
  const ends = met
    .sort((a, b) => a - b)
    .map((digit) => {
      const start = end;
      end += slots[digit];
      slots[digit] = start;
      return end;
    });
  const nextOffset = offset + DIGIT_BYTES;
  for (let at = from; at < to; at++) {
    const position = source === undefined ? at : source.positions[at];
    const slot = slots[source === undefined ? digitOf(text, k, at, 0) : source.digits[at]]++;
    positions[slot] = position;
    if (nextOffset < k) digits[slot] = digitOf(text, k, position, nextOffset);
  }
  for (const digit of met) slots[digit] = 0;
  return ends;
}
