/**
 * Writes to `found`, as words, `base` plus each of the first `starts` offsets of `text` at which the literal occurs,
 * and returns how many there are. It reads up to 15 bytes past both.
 */
export function find(text: usize, starts: i32, literal: usize, length: i32, base: u32, found: usize): i32 {
  const first = v128.load8_splat(literal);
  const last = v128.load8_splat(literal + length - 1);
  let count = 0;
  for (let at = 0; at < starts; at += 16) {
    const ends = v128.and(i8x16.eq(v128.load(text + at), first), i8x16.eq(v128.load(text + at + length - 1), last));
    for (let bits = i8x16.bitmask(ends); bits !== 0; bits &= bits - 1) {
      const start = at + ctz(bits);
      if (start < starts && equal(text + start, literal, length)) store<u32>(found + (count++ << 2), base + start);
    }
  }
  return count;
}

function equal(one: usize, other: usize, length: i32): bool {
  for (let at = 0; at < length; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(one + at), v128.load(other + at)));
    if (differing !== 0) return at + ctz(differing) >= length;
  }
  return true;
}
