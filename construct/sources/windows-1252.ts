/** Windows-1252 from 0x80 to 0x9F. Its higher bytes are their own code points. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Writes the UTF-8 form of the Windows-1252 `byte`, which is 0x80 or more, at `target[at]`. Returns where it ends. */
export function writeWindows1252(byte: number, target: Uint8Array, at: number): number {
  const point = byte < 0xa0 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte;
  let next = at;
  if (point < 0x800) target[next++] = 0xc0 | (point >> 6);
  else {
    target[next++] = 0xe0 | (point >> 12);
    target[next++] = 0x80 | ((point >> 6) & 0x3f);
  }
  target[next] = 0x80 | (point & 0x3f);
  return next + 1;
}
