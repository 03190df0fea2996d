/** V8's RegExp at its best: over a one-byte string, and counting with `test`, which makes no match objects. */
import { median, timeOnce } from "../measure/timing.js";

const RUNS = 3;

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

/** The median milliseconds of three runs, after a check that V8 finds as many `matches` in `text`, made of `bytes`. */
export function timeV8(bytes: Buffer, text: string, pattern: string, matches: number): number {
  const runs = Array.from({ length: RUNS }, () => timeOnce(() => countWithV8(text, pattern)));
  // Where a pattern counts characters and the text is not ASCII, the one-byte string is wrong, and the decoded one rules.
  if (runs[0][0] !== matches) checkCounts(pattern, matches, countWithV8(bytes.toString(), pattern, "gmu"));
  return median(runs.map(([, milliseconds]) => milliseconds));
}
