import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { Lines } from "../../../ds-lib/corpus/lines.js";
import { CARRIAGE_RETURN, isContinuation, LINE_FEED } from "../../../ds-lib/corpus/special-bytes.js";
import { TextWindow } from "../../../ds-lib/corpus/text-window.js";
import { characterClass, codeInWindow, widthOf } from "../../corpus/characters.js";

/** Widens a match by its context. All numbers are corpus positions, and no result passes `floor` or `ceiling`. */
interface Context {
  before(start: number, floor: number): number;
  /** `next` is where the text beyond the context starts, which is after any line end that it leaves out. */
  after(start: number, end: number, ceiling: number): { to: number; next: number };
}

export function lineContext(corpus: CorpusIndex, count: number): Context {
  const lines = new Lines(corpus);
  /** The context of positions [from, lineEnd] stops at `to`. A long line is read once, however many matches it has. */
  let known = { from: 0, lineEnd: -1, to: 0 };
  return {
    before(start, floor) {
      let from = lines.startOf(start, floor);
      for (let left = count; left > 0 && from > floor; left--) from = lines.startOf(from - 1, floor);
      return from;
    },
    after(start, end, ceiling) {
      // A match that stops after a line end has no part in the next line.
      const last = Math.max(start, end - 1);
      if (last < known.from || last > known.lineEnd) {
        const lineEnd = lines.endOf(last, ceiling);
        let to = lineEnd;
        for (let left = count; left > 0 && lines.after(to) < ceiling; left--)
          to = lines.endOf(lines.after(to), ceiling);
        known = { from: last, lineEnd, to };
      }
      return { to: Math.max(known.to, end), next: lines.after(known.to) };
    },
  };
}

const ZERO_WIDTH_JOINER = 0x200d;
const isAttached = characterClass(/[\p{M}\p{Emoji_Modifier}\p{Join_Control}\u{e0020}-\u{e007f}]/u);
const isFlagLetter = characterClass(/\p{Regional_Indicator}/u);

/** A character is what a reader sees as one: with its accents, a whole emoji sequence or flag, and CR LF. */
export function characterContext(corpus: CorpusIndex, count: number): Context {
  const window = new TextWindow(corpus);
  const codeOf = (position: number): number => codeInWindow(window, position);
  /** Where the code point that has a byte at `position` starts. */
  const startOf = (position: number): number => {
    let start = position;
    while (position - start < 3 && isContinuation(window.byteAt(start))) start--;
    return start + widthOf(codeOf(start)) > position ? start : position;
  };
  const isInside = (position: number): boolean => {
    if (startOf(position) < position) return true;
    const [previous, code] = [codeOf(startOf(position - 1)), codeOf(position)];
    if (previous === CARRIAGE_RETURN || previous === LINE_FEED)
      return previous === CARRIAGE_RETURN && code === LINE_FEED;
    if (code < 0x80) return false;
    let flagLetters = 0;
    while (isFlagLetter(code) && isFlagLetter(codeOf(position - 4 * (flagLetters + 1)))) flagLetters++;
    return isAttached(code) || previous === ZERO_WIDTH_JOINER || flagLetters % 2 === 1;
  };
  const move = (from: number, step: number, stop: number): number => {
    let position = from;
    for (let left = count; position !== stop; position += step) if (!isInside(position) && left-- === 0) break;
    return position;
  };
  return {
    before: (start, floor) => move(start, -1, floor),
    after(_, end, ceiling) {
      const to = move(end, 1, ceiling);
      return { to, next: to };
    },
  };
}
