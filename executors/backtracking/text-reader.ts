import { isContinuation, SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { CONTEXT_OF, contextAt, holds, INVALID, needsLetters } from "../lowering/contexts.js";
import { characterStart, codeAt, encodedLength } from "../lowering/utf8.js";
import { hasCode } from "../syntax/char-set.js";
import type { Folding, SyntaxOf } from "../syntax/syntax-tree.js";
import { foldCase } from "../syntax/unicode.js";
import { DECODE, TAKEN, type Test, type Unit } from "./states.js";

/** What a method returns in place of a position if the text does not fit. */
export const NOWHERE = -1;

/**
 * The single steps of a backtracker over the text. In UTF-16 units, the two halves of an astral character are taken
 * to be two bytes each.
 */
export class TextReader {
  /** The units that `again` last read, as a measure of its work. */
  compared = 0;
  /** What `read` last passed over. */
  private code = 0;
  private readonly emojiClasses = new Map<string, RegExp>();

  constructor(
    readonly window: TextWindow,
    private readonly halves: boolean,
  ) {}

  /** The position beyond one member of `test`. */
  step(test: Test, at: number, backward: boolean): number {
    const verdict = test.table[this.window.byteAt(backward ? at - 1 : at)];
    if (verdict === TAKEN) return backward ? at - 1 : at + 1;
    if (verdict !== DECODE) return NOWHERE;
    const beyond = this.read(test.unit, at, backward);
    return beyond !== NOWHERE && hasCode(test.set, this.code) ? beyond : NOWHERE;
  }

  holds({ assertion, letters }: SyntaxOf<"assert">, at: number): boolean {
    const { window } = this;
    const before = window.byteAt(at - 1);
    const after = window.byteAt(at);
    if ((before | after) < 0x80) return holds(assertion, CONTEXT_OF[before], CONTEXT_OF[after]);
    const wanted = letters ?? needsLetters(assertion);
    if (wanted !== false && this.isInsideCharacter(at))
      return letters === undefined && holds(assertion, INVALID, INVALID);
    return holds(assertion, contextAt(window, at - 1, wanted), contextAt(window, at, wanted));
  }

  isInsideCharacter(at: number): boolean {
    return isContinuation(this.window.byteAt(at)) && characterStart(this.window, at) < at;
  }

  isBetweenHalves(at: number): boolean {
    return this.halves && isContinuation(this.window.byteAt(at)) && codeAt(this.window, at - 2) > 0xffff;
  }

  /** The position beyond another copy of the text at [start, end). */
  again(start: number, end: number, folding: Folding | undefined, from: number, backward: boolean): number {
    const unit = this.halves ? "utf16" : folding === undefined || folding === "ascii" ? "byte" : "character";
    let at = from;
    this.compared = 0;
    for (let original = backward ? end : start; backward ? original > start : original < end; this.compared++) {
      original = this.read(unit, original, backward);
      const { code } = this;
      at = original === NOWHERE ? NOWHERE : this.read(unit, at, backward);
      if (at === NOWHERE) break;
      if (this.code !== code && !(folding && hasCode(foldCase([code, code], folding), this.code))) return NOWHERE;
    }
    return at;
  }

  /** The position beyond the emoji sequence. */
  emoji({ source, flags, length }: SyntaxOf<"emoji">, from: number, backward: boolean): number {
    let at = from;
    let text = "";
    for (let count = 0; count < length; count++) {
      at = this.read("character", at, backward);
      // Of ASCII, only the digits, # and * are in any sequence.
      if (at === NOWHERE || this.code < 0x23 || (this.code > 0x39 && this.code < 0x80)) return NOWHERE;
      text = backward ? String.fromCodePoint(this.code) + text : text + String.fromCodePoint(this.code);
    }
    if (!this.emojiClasses.has(source)) this.emojiClasses.set(source, new RegExp(`^${source}$`, flags));
    return this.emojiClasses.get(source)?.test(text) ? at : NOWHERE;
  }

  private read(unit: Unit, at: number, backward: boolean): number {
    const { window } = this;
    const near = backward ? at - 1 : at;
    this.code = window.byteAt(near);
    if (this.code < 0x80 || unit === "byte") {
      if (this.code === SEPARATOR && window.corpus.isBoundary(near)) return NOWHERE;
      return backward ? near : at + 1;
    }
    let start = characterStart(window, near);
    this.code = codeAt(window, start);
    if (this.code < 0) return NOWHERE;
    let end = start + encodedLength(this.code);
    if (unit === "utf16" && this.code > 0xffff) {
      const high = near < start + 2;
      this.code = high ? 0xd7c0 + (this.code >> 10) : 0xdc00 + (this.code & 0x3ff);
      if (high) end -= 2;
      else start += 2;
    }
    if (at !== (backward ? end : start)) return NOWHERE;
    return backward ? start : end;
  }
}
