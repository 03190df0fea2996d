import { instantiateKernel, type Kernel, reserveMemory } from "../built-files.js";

interface SortKernel extends Kernel {
  sortSuffixes(text: number, suffixes: number, length: number, free: number): void;
}

/** Weak, so that its memory serves one segment after another and is given back once the build is over. */
let idleKernel: WeakRef<SortKernel> | undefined;

/**
 * The suffix array of `text`, in linear time. A suffix sorts before any longer one that it is a prefix of.
 * The result is scratch memory: the caller may change it, and the next call on this thread overwrites it.
 */
export function sortSuffixes(text: Uint8Array): Uint32Array {
  const { length } = text;
  if (length === 0) return new Uint32Array(0);
  const kernel = idleKernel?.deref() ?? instantiateKernel<SortKernel>("suffix-sort");
  idleKernel = new WeakRef(kernel);
  const suffixes = (length + 63) & ~63;
  const free = suffixes + 4 * length;
  // The scratch is sized for the worst case; pages that are never touched cost nothing.
  const memory = reserveMemory(kernel, free + 5 * length + 4096);
  new Uint8Array(memory).set(text);
  kernel.sortSuffixes(0, suffixes, length, free);
  return new Uint32Array(memory, suffixes, length);
}
