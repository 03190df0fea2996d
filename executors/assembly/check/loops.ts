// Passes over the bytes on which a DFA stays in its state, sixteen at a time. Each state learns them as it meets them.
// Before its row lie two tables, for staying without a match and with one: for each low half of an ASCII byte, a bit
// for each high half with which it may leave. They start with all bits set.
import { LOOP_CONSTANTS } from "../../kernel/layout";

function tableOf(transition: i32): i32 {
  return (transition & ~1) - 32 + ((transition & 1) << 4);
}

/** Records that `byte` takes `transition` out of the state that it leads to. */
export function learnLoop(transition: i32, byte: i32): void {
  const cell = inline.always(tableOf(transition)) + (byte & 15);
  store<u8>(cell, (load<u8>(cell) as i32) & ~(1 << (byte >> 4)));
}

/** The first byte from `from` on that is not known to take `transition` again, or one of the last 16 before `stop`. */
export function skipLoop(transition: i32, from: i32, stop: i32): i32 {
  const leaving = v128.load(inline.always(tableOf(transition)));
  const rows = v128.load(LOOP_CONSTANTS);
  const half = v128.load(LOOP_CONSTANTS, 16);
  let at = from;
  for (; at + 16 <= stop; at += 16) {
    const bytes = v128.load(at);
    const row = i8x16.swizzle(rows, v128.and(i16x8.shr_u(bytes, 4), half));
    const leaves = i8x16.bitmask(i8x16.eq(v128.and(i8x16.swizzle(leaving, v128.and(bytes, half)), row), row));
    if (leaves !== 0) return at + ctz(leaves);
  }
  return at;
}
