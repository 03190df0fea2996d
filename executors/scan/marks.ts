/** The cheapest way to turn text into the bitmap of a byte set. Bytes that the text lacks may fall on either side. */
import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { Workspace } from "../kernel/workspace.js";

/** Nanoseconds per byte of text. */
export const MARK_COSTS = { byte: 0.04, range: 0.05, few: 0.065, "all-but-few": 0.065, table: 0.12 } as const;
const FEW = 3;

export interface Mark {
  readonly set: ByteSet;
  readonly shape: keyof typeof MARK_COSTS;
  /** What the kernel of that shape is told: some bytes, or its two tables. */
  readonly operands: readonly number[];
}

export function shapeOf({ members, size }: ByteSet, alphabet: ByteSet): Mark["shape"] {
  if (size === 1) return "byte";
  const [first, last] = [members[0], members[size - 1]];
  if (last - first < 255 && alphabet.members.indexOf(last) - alphabet.members.indexOf(first) === size - 1)
    return "range";
  if (size <= FEW) return "few";
  return size < alphabet.size && alphabet.size - size <= FEW ? "all-but-few" : "table";
}

export function markOf(set: ByteSet, alphabet: ByteSet): Mark {
  const shape = shapeOf(set, alphabet);
  if (shape === "all-but-few") return { set, shape, operands: alphabet.members.filter((byte) => !set.has(byte)) };
  if (shape !== "table") return { set, shape, operands: set.members };
  const operands = new Array<number>(32).fill(0);
  for (const byte of set.members) operands[((byte >> 7) << 4) | (byte & 15)] |= 1 << ((byte >> 4) & 7);
  return { set, shape, operands };
}

/** All arguments but the first two are addresses or lengths. `tables` is 32 bytes of room. */
export function applyMark(
  { scan, bytes }: Workspace,
  { set, shape, operands }: Mark,
  text: number,
  length: number,
  bitmap: number,
  tables: number,
): void {
  const first = operands[0];
  const last = operands[operands.length - 1];
  if (shape === "byte") scan.markByte(text, length, bitmap, first);
  else if (shape === "range") scan.markRange(text, length, bitmap, first, last - first + 1);
  else if (shape === "table") {
    bytes.set(operands, tables);
    scan.markSet(text, length, bitmap, tables, set.members[set.size - 1] >= 0x80, 7);
  } else scan.markFew(text, length, bitmap, first, operands[operands.length >> 1], last, shape === "few" ? 0 : -1);
}
