/** V8's RegExp at its best: over a one-byte string, and counting with `test`, which makes no match objects. */

/** Each byte as one character. It differs from the UTF-8 text only in that a multi-byte character is several. */
export function oneByteString(bytes: Buffer): string {
  return bytes.toString("latin1");
}

/** `pattern` must not match the empty string, which `test` would find at the same place for ever. */
export function countWithV8(text: string, pattern: string, flags = "gm"): number {
  const [, inline = "", source] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(pattern) as RegExpExecArray;
  const regexp = new RegExp(source, flags + inline);
  let count = 0;
  while (count <= text.length && regexp.test(text)) count++;
  return count;
}

/** A time means nothing unless both sides found the same. */
export function checkCounts(what: string, ours: number, peers: number): void {
  if (ours !== peers) throw new Error(`the counts for ${what} differ: ours is ${ours}, and the peer's ${peers}`);
}

/** Where a pattern counts characters and the text is not ASCII, the one-byte string is wrong, and the decoded one rules. */
export function checkWithV8(bytes: Buffer, pattern: string, ours: number, onOneByte: number): void {
  if (ours !== onOneByte) checkCounts(pattern, ours, countWithV8(bytes.toString(), pattern, "gmu"));
}
