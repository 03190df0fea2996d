// Text to bitmaps.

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

function markSpelled(text: usize, length: usize, bitmap: usize, word: i32, count: i32): void {
  const a = i8x16.splat(word as i8);
  const b = i8x16.splat((word >> 8) as i8);
  const c = i8x16.splat((word >> 16) as i8);
  const d = i8x16.splat((word >> 24) as i8);
  for (let at = text, to = bitmap; at < text + length; at += 64, to += 8) {
    const first = inline.always(spelledAt(at, a, b, c, d, count));
    const second = inline.always(spelledAt(at + 16, a, b, c, d, count));
    const third = inline.always(spelledAt(at + 32, a, b, c, d, count));
    const fourth = inline.always(spelledAt(at + 48, a, b, c, d, count));
    inline.always(storeBits(to, first, second, third, fourth));
  }
}

function spelledAt(at: usize, a: v128, b: v128, c: v128, d: v128, count: i32): v128 {
  let same = v128.and(i8x16.eq(v128.load(at), a), i8x16.eq(v128.load(at, 1), b));
  if (count > 2) same = v128.and(same, i8x16.eq(v128.load(at, 2), c));
  if (count > 3) same = v128.and(same, i8x16.eq(v128.load(at, 3), d));
  return same;
}

/** Where the two to four bytes of `word` begin, the lowest first; and where they would reach past `length`. */
export function markString(text: usize, length: usize, bitmap: usize, word: i32, count: i32): void {
  if (count === 2) inline.always(markSpelled(text, length, bitmap, word, 2));
  else if (count === 3) inline.always(markSpelled(text, length, bitmap, word, 3));
  else inline.always(markSpelled(text, length, bitmap, word, 4));
  const last = bitmap + (length >> 3) - 1;
  store<u8>(last, (load<u8>(last) as i32) | (0xff00 >> (count - 1)));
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

/** Where the bytes at `at`, with the bits of `ignored` set, equal `wanted`. */
function equals(at: usize, ignored: v128, wanted: v128, folds: bool): v128 {
  return i8x16.eq(folds ? v128.or(v128.load(at), ignored) : v128.load(at), wanted);
}

function markProbed(text: usize, length: usize, bitmap: usize, probes: usize, three: bool, folds: bool): bool {
  const first = text + load<i32>(probes);
  const second = text + load<i32>(probes, 8);
  const third = text + load<i32>(probes, 16);
  const wantedA = v128.load8_splat(probes, 4);
  const ignoredA = v128.load8_splat(probes, 5);
  const wantedB = v128.load8_splat(probes, 12);
  const ignoredB = v128.load8_splat(probes, 13);
  const wantedC = v128.load8_splat(probes, 20);
  const ignoredC = v128.load8_splat(probes, 21);
  let any = 0;
  for (let at: usize = 0, to = bitmap; at < length; at += 32, to += 4) {
    let low = v128.and(
      inline.always(equals(first + at, ignoredA, wantedA, folds)),
      inline.always(equals(second + at, ignoredB, wantedB, folds)),
    );
    let high = v128.and(
      inline.always(equals(first + at + 16, ignoredA, wantedA, folds)),
      inline.always(equals(second + at + 16, ignoredB, wantedB, folds)),
    );
    if (three) {
      low = v128.and(low, inline.always(equals(third + at, ignoredC, wantedC, folds)));
      high = v128.and(high, inline.always(equals(third + at + 16, ignoredC, wantedC, folds)));
    }
    const bits = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16);
    store<u32>(to, bits);
    any |= bits;
  }
  return any !== 0;
}

/**
 * Marks, in one pass, the places that pass two or three probes, and returns whether any does. A probe is two words:
 * an offset, then `ignored << 8 | wanted`. One ignored bit gives a letter in both cases.
 */
export function markProbes(text: usize, length: usize, bitmap: usize, probes: usize, count: i32, folds: bool): bool {
  if (count === 2 && !folds) return inline.always(markProbed(text, length, bitmap, probes, false, false));
  if (count === 2) return inline.always(markProbed(text, length, bitmap, probes, false, true));
  if (!folds) return inline.always(markProbed(text, length, bitmap, probes, true, false));
  return inline.always(markProbed(text, length, bitmap, probes, true, true));
}

/** A bit for each bucket that allows both halves of the byte. */
function bucketsOf(at: usize, lows: v128, highs: v128, half: v128): v128 {
  const bytes = v128.load(at);
  return v128.and(
    i8x16.swizzle(lows, v128.and(bytes, half)),
    i8x16.swizzle(highs, v128.and(i16x8.shr_u(bytes, 4), half)),
  );
}

function markBucketed(text: usize, length: usize, bitmap: usize, tables: usize, count: i32, half: v128): bool {
  const first = text + load<u8>(tables, 128);
  const second = text + load<u8>(tables, 129);
  const third = text + load<u8>(tables, 130);
  const fourth = text + load<u8>(tables, 131);
  const lowsA = v128.load(tables);
  const highsA = v128.load(tables, 16);
  const lowsB = v128.load(tables, 32);
  const highsB = v128.load(tables, 48);
  const lowsC = v128.load(tables, 64);
  const highsC = v128.load(tables, 80);
  const lowsD = v128.load(tables, 96);
  const highsD = v128.load(tables, 112);
  let all = 0xffff;
  for (let at: usize = 0, to = bitmap; at < length; at += 16, to += 2) {
    let buckets = v128.and(
      inline.always(bucketsOf(first + at, lowsA, highsA, half)),
      inline.always(bucketsOf(second + at, lowsB, highsB, half)),
    );
    if (count > 2) buckets = v128.and(buckets, inline.always(bucketsOf(third + at, lowsC, highsC, half)));
    if (count > 3) buckets = v128.and(buckets, inline.always(bucketsOf(fourth + at, lowsD, highsD, half)));
    const failed = i8x16.bitmask(i8x16.eq(buckets, i8x16.splat(0)));
    store<u16>(to, ~failed as u16);
    all &= failed;
  }
  return all !== 0xffff;
}

/**
 * Marks the places where some bucket allows the bytes at two to four offsets, as Hyperscan's Teddy does, and returns
 * whether there is any. `tables` holds 32 bytes for each of four offsets, and then the offsets. `fifteen` is 15.
 */
export function markBuckets(text: usize, length: usize, bitmap: usize, tables: usize, count: i32, fifteen: i32): bool {
  const half = i8x16.splat(fifteen as i8);
  if (count === 2) return inline.always(markBucketed(text, length, bitmap, tables, 2, half));
  if (count === 3) return inline.always(markBucketed(text, length, bitmap, tables, 3, half));
  return inline.always(markBucketed(text, length, bitmap, tables, 4, half));
}

/** Whether any of exactly `length` bytes is from 0x80 to `last`. */
export function hasHighByte(text: usize, length: usize, last: i32): bool {
  const bound = (last + 1) as i8;
  let at: usize = 0;
  let least = i8x16.splat(0);
  for (; at + 64 <= length; at += 64) {
    const first = i8x16.min_s(v128.load(text + at), v128.load(text + at, 16));
    const second = i8x16.min_s(v128.load(text + at, 32), v128.load(text + at, 48));
    least = i8x16.min_s(least, i8x16.min_s(first, second));
  }
  for (; at < length; at++) if (load<i8>(text + at) < bound) return true;
  return v128.any_true(i8x16.lt_s(least, i8x16.splat(bound)));
}
