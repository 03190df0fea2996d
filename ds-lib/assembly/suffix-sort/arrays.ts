// AssemblyScript. Arrays are addresses. T is the symbol type: bytes at the top level, 32-bit names below.

/** Entries that a pass takes at a time: enough for their cache misses to overlap, few enough to stay in the cache. */
export const BLOCK: i32 = 512;

/** Scratch for the indexes of one block. A word of marks may add 16 more. */
export const INDEXES: usize = memory.data(4 * (BLOCK + 16));
/** Written only so that the loads in `prefetch` are not optimised away. */
const SINK: usize = memory.data(4);

export function get(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

export function put(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

/** The address of word `index`. */
export function wordAt(array: usize, index: i32): usize {
  return array + ((index as usize) << 2);
}

export function symbol<T>(text: usize, index: i32): i32 {
  return load<T>(text + ((index as usize) << alignof<T>())) as i32;
}

export function clear(array: usize, from: i32, to: i32): void {
  memory.fill(wordAt(array, from), 0, ((to - from) as usize) << 2);
}

/**
 * Brings `array[indexes[j]]` into the cache for each j below `count`. WebAssembly has no prefetch, but plain loads
 * overlap too: the fewer instructions between two of them, the more the processor has under way.
 */
export function prefetch<T>(array: usize, indexes: usize, count: i32): void {
  const end = wordAt(indexes, count);
  let sum = 0;
  let at = indexes;
  for (; at + 16 <= end; at += 16) {
    sum += inline.always(symbol<T>(array, load<i32>(at))) + inline.always(symbol<T>(array, load<i32>(at, 4)));
    sum += inline.always(symbol<T>(array, load<i32>(at, 8))) + inline.always(symbol<T>(array, load<i32>(at, 12)));
  }
  for (; at < end; at += 4) sum += inline.always(symbol<T>(array, load<i32>(at)));
  store<i32>(SINK, sum);
}

/** Replaces each of the n entries of `array` by the word of `table` that it indexes. */
export function translate(array: usize, n: i32, table: usize): void {
  for (let block = 0; block < n; block += BLOCK) {
    const end = min(block + BLOCK, n);
    prefetch<i32>(table, wordAt(array, block), end - block);
    for (let i = block; i < end; i++)
      inline.always(put(array, i, inline.always(get(table, inline.always(get(array, i))))));
  }
}

/** May read up to 16 bytes past the end. */
export function sameBytes(a: usize, b: usize, length: usize): bool {
  let done: usize = 0;
  for (; done + 16 < length; done += 16) {
    if (v128.any_true(v128.xor(v128.load(a + done), v128.load(b + done)))) return false;
  }
  const equal = i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done)));
  return (ctz(~equal) as usize) >= length - done;
}
