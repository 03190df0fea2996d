import { instantiateKernel, type Kernel, reserveMemory } from "../built-files.js";

interface SortKernel extends Kernel {
  sortKeys(keys: number, sorted: number, count: number, counts: number, digitBits: number): void;
}

/** Below this, setting up the buckets costs more than comparing. */
const MIN_RADIX_KEYS = 96;
/** Three tables of at most 2^11 counts. */
const COUNTS_BYTES = 12 << 11;
/** A kernel that has grown past this many keys is let go, since its memory cannot shrink. */
const MAX_KEPT_KEYS = 1 << 22;

let idle: { kernel: SortKernel; words: Uint32Array } | undefined;

/** Sorts `keys[0, count)` in place, in linear time. Every key is below 2^bits. */
export function sortKeys(keys: Uint32Array, count: number, bits: number): void {
  if (count < 2) return;
  const used = keys.subarray(0, count);
  if (count < MIN_RADIX_KEYS) {
    used.sort();
    return;
  }
  const kernel = idle?.kernel ?? instantiateKernel<SortKernel>("radix-sort");
  const sorted = COUNTS_BYTES + 4 * count;
  const fits = idle !== undefined && idle.words.length >= 2 * count;
  const words =
    idle !== undefined && fits ? idle.words : new Uint32Array(reserveMemory(kernel, sorted + 4 * count), COUNTS_BYTES);
  idle = count > MAX_KEPT_KEYS ? undefined : { kernel, words };
  words.set(used);
  kernel.sortKeys(COUNTS_BYTES, sorted, count, 0, Math.ceil(bits / 3));
  used.set(words.subarray(count, 2 * count));
}
