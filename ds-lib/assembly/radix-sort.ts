// AssemblyScript. Least-significant-digit radix sort of 32-bit keys, with all digits counted in one pass.

/** Turns counts into the address of each bucket within `target`. */
function placeBuckets(counts: usize, buckets: u32, target: usize): void {
  for (let at = counts, next = target as u32; at < counts + (buckets << 2); at += 4) {
    const count = load<u32>(at);
    store<u32>(at, next);
    next += count << 2;
  }
}

function distribute(source: usize, count: usize, heads: usize, shift: u32, mask: u32): void {
  for (let at = source; at < source + (count << 2); at += 4) {
    const key = load<u32>(at);
    const head = heads + (((key >> shift) & mask) << 2);
    const to = load<u32>(head);
    store<u32>(head, to + 4);
    store<u32>(to, key);
  }
}

function bump(counts: usize, digit: u32): void {
  store<u32>(counts + (digit << 2), load<u32>(counts + (digit << 2)) + 1);
}

/** Sorts `count` keys of at most 3 * `digitBits` bits from `keys` into `sorted`. `counts` has 3 << digitBits words. */
export function sortByThreeDigits(keys: usize, sorted: usize, count: usize, counts: usize, digitBits: u32): void {
  const buckets: u32 = 1 << digitBits;
  const mask = buckets - 1;
  const middle = counts + (buckets << 2);
  const high = middle + (buckets << 2);
  memory.fill(counts, 0, 12 * buckets);
  for (let at = keys; at < keys + (count << 2); at += 4) {
    const key = load<u32>(at);
    inline.always(bump(counts, key & mask));
    inline.always(bump(middle, (key >> digitBits) & mask));
    inline.always(bump(high, key >> (2 * digitBits)));
  }
  placeBuckets(counts, buckets, sorted);
  placeBuckets(middle, buckets, keys);
  placeBuckets(high, buckets, sorted);
  distribute(keys, count, counts, 0, mask);
  distribute(sorted, count, middle, digitBits, mask);
  distribute(keys, count, high, 2 * digitBits, mask);
}

/**
 * Sorts `keys` in place, with `spare` as room: by two digits above the lowest `skipped` bits, and then by insertion.
 * Hits seldom lie so close that they differ in those bits alone, so the insertion costs far less than a third digit.
 */
export function sortByTwoDigits(
  keys: usize,
  spare: usize,
  count: usize,
  counts: usize,
  digitBits: u32,
  skipped: u32,
): void {
  const buckets: u32 = 1 << digitBits;
  const mask = buckets - 1;
  const high = counts + (buckets << 2);
  const end = keys + (count << 2);
  memory.fill(counts, 0, 8 * buckets);
  for (let at = keys; at < end; at += 4) {
    const digits = load<u32>(at) >> skipped;
    inline.always(bump(counts, digits & mask));
    inline.always(bump(high, digits >> digitBits));
  }
  placeBuckets(counts, buckets, spare);
  placeBuckets(high, buckets, keys);
  distribute(keys, count, counts, skipped, mask);
  distribute(spare, count, high, skipped + digitBits, mask);

  for (let at = keys + 4; at < end; at += 4) {
    while (at + 16 < end && !v128.any_true(i32x4.lt_u(v128.load(at), v128.load(at - 4)))) at += 16;
    const key = load<u32>(at);
    let to = at;
    for (; to > keys && load<u32>(to - 4) > key; to -= 4) store<u32>(to, load<u32>(to - 4));
    store<u32>(to, key);
  }
}
