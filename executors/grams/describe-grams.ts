import { ByteSet } from "../../ds-lib/byte-set.js";
import type { GramQuery } from "../../ds-lib/text-index/gram-index.js";
import { describeSet } from "../lowering/describe.js";

const MAX_LISTED = 8;
const MAX_SHOWN_BYTES = 64;
const QUOTED = '"\\';

/** As in `"spin_" and ("in_loc" or "in_unloc")`. The text holds no control characters. */
export function describeGrams(query: GramQuery, nested = false): string {
  if (query.kind === "string") {
    const shown = Array.from(query.bytes.subarray(0, MAX_SHOWN_BYTES), describeByte).join("");
    return `"${shown}"${query.bytes.length > MAX_SHOWN_BYTES ? "…" : ""}`;
  }
  const parts = query.parts.slice(0, MAX_LISTED).map((part) => describeGrams(part, true));
  if (query.parts.length > MAX_LISTED) parts.push(`${query.parts.length - MAX_LISTED} more`);
  const text = parts.join(` ${query.kind} `);
  return nested ? `(${text})` : text;
}

function describeByte(byte: number): string {
  if (byte < 0x20 || byte > 0x7e) return describeSet(ByteSet.of(byte), ByteSet.of(byte));
  const char = String.fromCharCode(byte);
  return QUOTED.includes(char) ? `\\${char}` : char;
}
