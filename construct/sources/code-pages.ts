/** The single-byte encodings that Node's TextDecoder lacks or gets wrong, as the characters of bytes 0x80 to 0xFF. */

function characters(first: number, count: number): string {
  return String.fromCharCode(...Array.from({ length: count }, (_, step) => first + step));
}

/** Node 20 decodes the first 32 of these as control characters. */
export const WINDOWS_1252 = `€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ${characters(0xa0, 96)}`;

const ISO_8859_16_LETTERS =
  "ĄąŁ€„Š§š©Ș«Ź\u00adźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ";

export const CODE_PAGES: ReadonlyMap<string, string> = new Map([
  ["windows-1252", WINDOWS_1252],
  ["iso-8859-16", characters(0x80, 33) + ISO_8859_16_LETTERS],
  ["x-user-defined", characters(0xf780, 128)],
]);

/** Writes the UTF-8 form of `byte`, which is 0x80 or more, at `target[at]`. Returns where it ends. */
export function writeCharacter(page: string, byte: number, target: Uint8Array, at: number): number {
  const point = page.charCodeAt(byte - 0x80);
  let next = at;
  if (point < 0x800) target[next++] = 0xc0 | (point >> 6);
  else {
    target[next++] = 0xe0 | (point >> 12);
    target[next++] = 0x80 | ((point >> 6) & 0x3f);
  }
  target[next] = 0x80 | (point & 0x3f);
  return next + 1;
}
