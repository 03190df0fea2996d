// AssemblyScript. The scan's kernels: a stretch of text becomes one bitmap per byte set, and a token occurs where
// the bitmaps of its sets, each shifted by its place in the token, all have a bit. Lengths are in bytes of text and
// are rounded up to 128; the caller leaves room for that.

function storeBits(bitmap: usize, a: v128, b: v128, c: v128, d: v128): void {
  store<u16>(bitmap, i8x16.bitmask(a) as u16);
  store<u16>(bitmap, i8x16.bitmask(b) as u16, 2);
  store<u16>(bitmap, i8x16.bitmask(c) as u16, 4);
  store<u16>(bitmap, i8x16.bitmask(d) as u16, 6);
}

export function markByte(text: usize, length: usize, bitmap: usize, byte: i32): void {
  const wanted = i8x16.splat(byte as i8);
  for (let at = text, to = bitmap; at < text + length; at += 64, to += 8) {
    const a = i8x16.eq(v128.load(at), wanted);
    const b = i8x16.eq(v128.load(at, 16), wanted);
    const c = i8x16.eq(v128.load(at, 32), wanted);
    const d = i8x16.eq(v128.load(at, 48), wanted);
    inline.always(storeBits(to, a, b, c, d));
  }
}

/** One signed comparison tests a range, once its first byte is moved to -128. At most 255 bytes wide. */
export function markRange(text: usize, length: usize, bitmap: usize, first: i32, count: i32): void {
  const shift = i8x16.splat((128 - first) as i8);
  const bound = i8x16.splat((count - 128) as i8);
  for (let at = text, to = bitmap; at < text + length; at += 64, to += 8) {
    const a = i8x16.gt_s(bound, i8x16.add(v128.load(at), shift));
    const b = i8x16.gt_s(bound, i8x16.add(v128.load(at, 16), shift));
    const c = i8x16.gt_s(bound, i8x16.add(v128.load(at, 32), shift));
    const d = i8x16.gt_s(bound, i8x16.add(v128.load(at, 48), shift));
    inline.always(storeBits(to, a, b, c, d));
  }
}

function anyOf(bytes: v128, a: v128, b: v128, c: v128): u32 {
  return i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c)));
}

/** Three bytes; or, if `flip` is -1 and not 0, all others. */
export function markFew(
  text: usize,
  length: usize,
  bitmap: usize,
  first: i32,
  second: i32,
  third: i32,
  flip: u32,
): void {
  const a = i8x16.splat(first as i8);
  const b = i8x16.splat(second as i8);
  const c = i8x16.splat(third as i8);
  for (let at = text, to = bitmap; at < text + length; at += 64, to += 8) {
    store<u32>(
      to,
      flip ^ (inline.always(anyOf(v128.load(at), a, b, c)) | (inline.always(anyOf(v128.load(at, 16), a, b, c)) << 16)),
    );
    store<u32>(
      to,
      flip ^
        (inline.always(anyOf(v128.load(at, 32), a, b, c)) | (inline.always(anyOf(v128.load(at, 48), a, b, c)) << 16)),
      4,
    );
  }
}

/**
 * Any set, by table look-up on the two halves of a byte (Wojciech Muła's method). `tables` holds 32 bytes: for each
 * low half, a bit per high half 0 to 7, and then the same for high halves 8 to 15. `seven` is 7: V8 would rebuild a
 * constant vector in every round.
 */
export function markSet(text: usize, length: usize, bitmap: usize, tables: usize, beyondAscii: bool, seven: i32): void {
  const lower = v128.load(tables);
  const upper = v128.load(tables, 16);
  const rowBits = i64x2.splat(((0x80402010 as i64) << 32) + ((0x08040201 - 7 + seven) as i64));
  const rowMask = i8x16.splat(seven as i8);
  const columnMask = i8x16.splat((seven + 0x88) as i8);
  const topBit = i8x16.splat((seven + 0x79) as i8);
  for (let at = text, to = bitmap; at < text + length; at += 32, to += 4) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    // A swizzle gives 0 for an index with its top bit set, so each table answers only for its own half.
    const columnA = v128.and(a, columnMask);
    const columnB = v128.and(b, columnMask);
    let rowsA = i8x16.swizzle(lower, columnA);
    let rowsB = i8x16.swizzle(lower, columnB);
    if (beyondAscii) {
      rowsA = v128.or(rowsA, i8x16.swizzle(upper, v128.xor(columnA, topBit)));
      rowsB = v128.or(rowsB, i8x16.swizzle(upper, v128.xor(columnB, topBit)));
    }
    const rowA = i8x16.swizzle(rowBits, v128.and(i16x8.shr_u(a, 4), rowMask));
    const rowB = i8x16.swizzle(rowBits, v128.and(i16x8.shr_u(b, 4), rowMask));
    store<u16>(to, i8x16.bitmask(i8x16.eq(v128.and(rowsA, rowA), rowA)) as u16);
    store<u16>(to, i8x16.bitmask(i8x16.eq(v128.and(rowsB, rowB), rowB)) as u16, 2);
  }
}

/** `andShifted` for the bitmap at `from`, moved down by 0 to 7 bits. */
function andMoved(target: usize, source: usize, from: usize, down: i32, length: usize): bool {
  let any = i64x2.splat(0);
  for (let at: usize = 0; at << 3 < length; at += 16) {
    let moved = v128.load(from + at);
    // The second load supplies the bits that the shift brings in from the next lane; elsewhere the two agree.
    if (down > 0) moved = v128.or(i64x2.shr_u(moved, down), i64x2.shl(v128.load(from + at, 1), 8 - down));
    const kept = v128.and(v128.load(source + at), moved);
    v128.store(target + at, kept);
    any = v128.or(any, kept);
  }
  return v128.any_true(any);
}

/** Bit i of `target` becomes bit i of `source` and bit `i + shift` of `bitmap`. Returns whether any is left. */
export function andShifted(target: usize, source: usize, bitmap: usize, shift: i32, length: usize): bool {
  const from = bitmap + ((shift >> 3) as usize);
  const down = shift & 7;
  // A loop for each distance: V8 shifts a vector by a constant in one instruction, and by a variable in several.
  if (down === 0) return inline.always(andMoved(target, source, from, 0, length));
  if (down === 1) return inline.always(andMoved(target, source, from, 1, length));
  if (down === 2) return inline.always(andMoved(target, source, from, 2, length));
  if (down === 3) return inline.always(andMoved(target, source, from, 3, length));
  if (down === 4) return inline.always(andMoved(target, source, from, 4, length));
  if (down === 5) return inline.always(andMoved(target, source, from, 5, length));
  if (down === 6) return inline.always(andMoved(target, source, from, 6, length));
  return inline.always(andMoved(target, source, from, 7, length));
}

export function orInto(target: usize, source: usize, length: usize): void {
  for (let at: usize = 0; at << 3 < length; at += 16) {
    v128.store(target + at, v128.or(v128.load(target + at), v128.load(source + at)));
  }
}
