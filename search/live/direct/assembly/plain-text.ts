// AssemblyScript. It keeps no state, so it runs in any memory that holds text.

/** Whether bytes [from, to) are all ASCII, and none is zero. It overwrites the 64 bytes after them. */
export function isPlain(from: usize, to: usize): bool {
  const ones = i8x16.splat(1);
  for (let at = to; at < to + 64; at += 16) v128.store(at, ones);
  let least = ones;
  for (let at = from; at < to; at += 64) {
    const first = i8x16.min_s(v128.load(at), v128.load(at, 16));
    least = i8x16.min_s(least, i8x16.min_s(first, i8x16.min_s(v128.load(at, 32), v128.load(at, 48))));
  }
  return i8x16.all_true(i8x16.eq(least, ones));
}
