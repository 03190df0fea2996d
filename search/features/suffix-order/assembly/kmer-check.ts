// AssemblyScript. It keeps no data. Loads may reach 16 bytes past the text or a k-mer.

/** Exported only so that loads made for the cache's sake are not optimised away. */
export let touched: i32 = 0;

/**
 * K-mer i of `count` lies at `kmers + i * k`, and its candidates are the `positions` up to `ends[i]`. Replaces that
 * entry by the number of them at which the text holds the k-mer. None may start after `lastStart`.
 */
export function check(
  text: usize,
  lastStart: i32,
  kmers: usize,
  k: i32,
  count: i32,
  positions: usize,
  ends: usize,
): void {
  const total = load<i32>(ends + 4 * (count - 1));
  let sum = 0;
  for (let at = 0; at < total; at++) {
    const start = text + min(load<i32>(positions + 4 * at), lastStart);
    sum += <i32>load<u8>(start) + <i32>load<u8>(start + k - 1);
  }
  touched = sum;

  // Blocks of 16 bytes from the start, and one that ends with the k-mer.
  const tail = max(0, k - 16);
  const outside = -1 << (k - tail);
  for (let kmer = 0, at = 0; kmer < count; kmer++) {
    const bytes = kmers + kmer * k;
    const wanted = v128.load(bytes + tail);
    let found = 0;
    for (const end = load<i32>(ends + 4 * kmer); at < end; at++) {
      const position = load<i32>(positions + 4 * at);
      const start = text + min(position, lastStart);
      let same = i8x16.bitmask(i8x16.eq(v128.load(start + tail), wanted)) | outside;
      for (let done = 0; done < tail; done += 16) {
        same &= i8x16.bitmask(i8x16.eq(v128.load(start + done), v128.load(bytes + done))) | -0x10000;
      }
      found += <i32>(same === -1) & <i32>(position <= lastStart);
    }
    store<i32>(ends + 4 * kmer, found);
  }
}
