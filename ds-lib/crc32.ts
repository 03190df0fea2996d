let zlib: typeof import("node:zlib") | undefined;

/** Zlib's CRC-32. The module brings Node's streams with it, so a command that sums nothing does not load it. */
export function crc32(data: string | Uint8Array, seed?: number): number {
  zlib ??= process.getBuiltinModule("node:zlib");
  return zlib.crc32(data, seed);
}
