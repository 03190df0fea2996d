// AssemblyScript. Finds and counts line ends in bytes [from, to), reading up to 15 bytes beyond them on either side.
// A line ends at `feed`, at `lead`, or at the pair of `lead` and `feed`; the two may be the same byte. It keeps no
// state, so it runs in any memory that holds text.

const STRIDE = 512;

function marks(address: i32, byte: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(address), byte));
}

/** The address of the first byte that ends a line, or else `to`. */
export function nextEnd(from: i32, to: i32, feed: i8, lead: i8): i32 {
  const feeds = i8x16.splat(feed);
  const leads = i8x16.splat(lead);
  for (let at = from; at < to; at += 16) {
    const ends = marks(at, feeds) | marks(at, leads);
    if (ends !== 0) return min(to, at + ctz(ends));
  }
  return to;
}

/** The address just past the last byte that ends a line, or else `from`. */
export function lastEnd(from: i32, to: i32, feed: i8, lead: i8): i32 {
  const feeds = i8x16.splat(feed);
  const leads = i8x16.splat(lead);
  for (let at = to; at > from; at -= 16) {
    const ends = marks(at - 16, feeds) | marks(at - 16, leads);
    if (ends !== 0) return max(from, at + 16 - clz(ends));
  }
  return from;
}

/** A pair counts at its first byte. A `feed` at `from` counts, whatever lies before it. */
export function countEnds(from: i32, to: i32, feed: i8, lead: i8): i32 {
  const feeds = i8x16.splat(feed);
  const leads = i8x16.splat(lead);
  let count = 0;
  let at = from;
  // The usual case, without a look at each vector: no pair can begin where there is no `lead` that differs from `feed`.
  for (; at + STRIDE <= to; at += STRIDE) {
    let sums = i8x16.splat(0);
    let led = sums;
    for (let next = at; next < at + STRIDE; next += 32) {
      const first = v128.load(next);
      const second = v128.load(next, 16);
      sums = i8x16.sub(sums, i8x16.add(i8x16.eq(first, feeds), i8x16.eq(second, feeds)));
      led = v128.or(led, v128.or(i8x16.eq(first, leads), i8x16.eq(second, leads)));
    }
    if (lead !== feed && v128.any_true(led)) break;
    const words = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(sums));
    const halves = i64x2.extract_lane(words, 0) + i64x2.extract_lane(words, 1);
    count += <i32>halves + <i32>(halves >>> 32);
  }
  for (let carry = 0; at < to; at += 16) {
    const led = marks(at, leads);
    const ends = led | (marks(at, feeds) & ~((led << 1) | carry));
    count += popcnt(to - at < 16 ? ends & ((1 << (to - at)) - 1) : ends);
    carry = led >> 15;
  }
  return count;
}
