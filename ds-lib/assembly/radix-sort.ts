// AssemblyScript. Least-significant-digit radix sort of 32-bit keys, with all digits counted in one pass.

/** Turns counts into the address of each bucket within `target`. */
function placeBuckets(counts: usize, buckets: u32, target: usize): void {
  for (let at = counts, next = target as u32; at < counts + (buckets << 2); at += 4) {
    const count = load<u32>(at);
    store<u32>(at, next);
    next += count << 2;
  }
}

/** The address for the next key with this digit. */
function claim(heads: usize, digit: u32): u32 {
  const to = load<u32>(heads + (digit << 2));
  store<u32>(heads + (digit << 2), to + 4);
  return to;
}

function distribute(source: usize, count: usize, heads: usize, shift: u32, mask: u32): void {
  const end = source + (count << 2);
  let at = source;
  // Four at a time, so that no key's loads wait behind the scattered store of the one before.
  for (; at + 16 <= end; at += 16) {
    const a = load<u32>(at, 0);
    const b = load<u32>(at, 4);
    const c = load<u32>(at, 8);
    const d = load<u32>(at, 12);
    const toA = inline.always(claim(heads, (a >> shift) & mask));
    const toB = inline.always(claim(heads, (b >> shift) & mask));
    const toC = inline.always(claim(heads, (c >> shift) & mask));
    const toD = inline.always(claim(heads, (d >> shift) & mask));
    store<u32>(toA, a);
    store<u32>(toB, b);
    store<u32>(toC, c);
    store<u32>(toD, d);
  }
  for (; at < end; at += 4) store<u32>(claim(heads, (load<u32>(at) >> shift) & mask), load<u32>(at));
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
