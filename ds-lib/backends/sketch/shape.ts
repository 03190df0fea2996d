import { FIRST_GRAM_ROW, MAX_SHIFT, MIN_GRAM_BITS, MIN_SHIFT } from "./layout.js";

/** The sizes in a segment (see layout.ts), which follow from its length. */
export interface Shape {
  readonly length: number;
  readonly shift: number;
  readonly blocks: number;
  readonly gramBits: number;
  readonly rows: number;
  readonly rowBytes: number;
}

export function shapeOf(length: number): Shape {
  // Eight blocks or more fill a row's byte.
  const shift = Math.max(MIN_SHIFT, Math.min(MAX_SHIFT, 28 - Math.clz32(length)));
  const blocks = ((length - 1) >> shift) + 1;
  const gramBits = Math.max(MIN_GRAM_BITS, shift);
  return { length, shift, blocks, gramBits, rows: FIRST_GRAM_ROW + (1 << gramBits), rowBytes: (blocks + 7) >> 3 };
}
