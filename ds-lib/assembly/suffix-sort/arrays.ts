// AssemblyScript. Arrays are addresses. T is the symbol type: bytes at the top level, 32-bit names below.

/** Entries that a pass takes at a time: enough for their cache misses to overlap, few enough to stay in the cache. */
export const BLOCK: i32 = 512;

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

/** WebAssembly has no prefetch, so a loop loads what the next will need. This keeps those loads from being dropped. */
export function consume(sum: i32): void {
  store<i32>(SINK, sum);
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
