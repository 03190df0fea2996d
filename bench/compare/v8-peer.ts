/** V8's RegExp at its best: over a one-byte string, and counting with `test`, which makes no match objects. */

/** Each byte as one character. It differs from the UTF-8 text only in that a multi-byte character is several. */
export function oneByteString(bytes: Buffer): string {
  return bytes.toString("latin1");
}

export function countWithV8(text: string, pattern: string): number {
  const [, inline = "", source] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(pattern) as RegExpExecArray;
  const regexp = new RegExp(source, `gm${inline}`);
  let count = 0;
  for (let last = -1; regexp.test(text); last = regexp.lastIndex) {
    // An empty match leaves `lastIndex` where it was, and would be found for ever.
    if (regexp.lastIndex === last) regexp.lastIndex++;
    else count++;
  }
  return count;
}
