// Bitmaps to bitmaps.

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

/** The union of two bitmaps; or, if `flip` is -1 and not 0, all else. */
export function unite(target: usize, first: usize, second: usize, flip: i32, length: usize): void {
  const flips = i32x4.splat(flip);
  for (let at: usize = 0; at << 3 < length; at += 16) {
    v128.store(target + at, v128.xor(flips, v128.or(v128.load(first + at), v128.load(second + at))));
  }
}

/** The bits of each lane from which rounds of one place lead to one in `rest`. */
function spreadInLanes(rest: v128, rounds: v128): v128 {
  let open = rounds;
  let reached = v128.or(rest, v128.and(open, i64x2.shr_u(rest, 1)));
  open = v128.and(open, i64x2.shr_u(open, 1));
  reached = v128.or(reached, v128.and(open, i64x2.shr_u(reached, 2)));
  open = v128.and(open, i64x2.shr_u(open, 2));
  reached = v128.or(reached, v128.and(open, i64x2.shr_u(reached, 4)));
  open = v128.and(open, i64x2.shr_u(open, 4));
  reached = v128.or(reached, v128.and(open, i64x2.shr_u(reached, 8)));
  open = v128.and(open, i64x2.shr_u(open, 8));
  reached = v128.or(reached, v128.and(open, i64x2.shr_u(reached, 16)));
  open = v128.and(open, i64x2.shr_u(open, 16));
  return v128.or(reached, v128.and(open, i64x2.shr_u(reached, 32)));
}

/** `repeatBack` for rounds of one byte: first within each word, and then from each word to the one before. */
function repeatBytesBack(target: usize, rest: usize, rounds: usize, length: usize): void {
  for (let at: usize = 0; at << 3 < length; at += 16)
    v128.store(target + at, inline.always(spreadInLanes(v128.load(rest + at), v128.load(rounds + at))));
  let carry: u64 = -1;
  for (let at = ((length >> 3) as i32) - 8; at >= 0; at -= 8) {
    const closed = ~load<u64>(rounds + at);
    const topRun = select<u64>(~((-1 as u64) >> clz(closed)), -1, closed !== 0);
    const reached = load<u64>(target + at) | (topRun & carry);
    store<u64>(target + at, reached);
    carry = 0 - (reached & 1);
  }
}

/**
 * Marks the places from which any number of rounds lead to one in `rest`, or past `length`, a multiple of 128. A round
 * takes `stride` bytes, fewer than 64, from a place in `rounds`. Within a word, the reach doubles with each step.
 */
export function repeatBack(target: usize, rest: usize, rounds: usize, stride: i32, length: usize): void {
  // A gap that takes nearly every byte mostly runs on to the end.
  let closed = length >> 3;
  while (closed > 0 && !v128.any_true(v128.not(v128.load(rounds + closed - 16)))) closed -= 16;
  memory.fill(target + closed, 0xff, (length >> 3) - closed);
  if (stride === 1) {
    repeatBytesBack(target, rest, rounds, closed << 3);
    return;
  }
  let reached: u64 = -1;
  for (let at = (closed as i32) - 8; at >= 0; at -= 8) {
    let open = load<u64>(rounds + at);
    reached = load<u64>(rest + at) | (open & (reached << (64 - stride)));
    for (let reach = stride; reach < 64; reach <<= 1) {
      reached |= open & (reached >> reach);
      open &= open >> reach;
    }
    store<u64>(target + at, reached);
  }
}

/** Sets `bytes` bytes at `first`, and at each of the `count - 1` addresses that follow `distance` apart. */
export function fillEach(first: usize, distance: usize, count: i32, bytes: usize): void {
  for (let number = 0; number < count; number++) memory.fill(first + (number as usize) * distance, 0xff, bytes);
}
