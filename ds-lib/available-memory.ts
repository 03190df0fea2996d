import { totalmem } from "node:os";

/** Bytes that this process may still take. */
export function availableMemory(): number {
  // Elsewhere, "available" leaves out caches that the system would give up.
  return process.platform === "linux" ? process.availableMemory() : totalmem();
}
