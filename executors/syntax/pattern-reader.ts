import { PatternError } from "../../ds-lib/errors.js";

/** Characters of the pattern that an error shows on each side of the fault. */
const EXCERPT_REACH = 40;

/** A place in a pattern's text. */
export class PatternReader {
  position = 0;

  /** `onLiteral` is told of the characters that stand for themselves. */
  constructor(
    readonly source: string,
    readonly onLiteral?: (text: string) => void,
  ) {}

  get done(): boolean {
    return this.position >= this.source.length;
  }

  /** The UTF-16 unit `ahead` of the place, or "" past the end. */
  peek(ahead = 0): string {
    return this.source.charAt(this.position + ahead);
  }

  /** Moves past `text` if it comes next. */
  take(text: string): boolean {
    const found = this.source.startsWith(text, this.position);
    if (found) this.position += text.length;
    return found;
  }

  /** Moves past what the sticky `shape` matches, if it does. */
  takeMatch(shape: RegExp): RegExpExecArray | null {
    shape.lastIndex = this.position;
    const match = shape.exec(this.source);
    if (match !== null) this.position = shape.lastIndex;
    return match;
  }

  takeCodePoint(): number {
    const code = this.source.codePointAt(this.position) as number;
    this.position += code > 0xffff ? 2 : 1;
    return code;
  }

  /** One code point, or one half of it where a pattern is read in UTF-16 units. */
  takeUnit(unit: string): number {
    return unit === "utf16" ? this.source.charCodeAt(this.position++) : this.takeCodePoint();
  }

  /** Moves past white space and comments, as the flag x has it. */
  skipBlanks(): void {
    while (this.takeMatch(/\p{White_Space}+|#[^\n]*/uy) !== null);
  }

  malformed(cause: string, position: number): PatternError {
    return new PatternError("PATTERN_SYNTAX", this.pointAt(`invalid pattern: ${cause}`, position), position);
  }

  unsupported(feature: string, position: number, condition = ""): PatternError {
    const message = this.pointAt(`${feature} is not supported${condition && ` ${condition}`}`, position);
    return new PatternError("PATTERN_UNSUPPORTED", message, position);
  }

  private pointAt(message: string, position: number): string {
    const shown = (from: number, to: number): string =>
      this.source.slice(from, to).replace(/\p{Cc}|\p{Cs}/gu, "\ufffd");
    const from = Math.max(0, position - EXCERPT_REACH);
    const to = position + EXCERPT_REACH;
    const before = (from > 0 ? "…" : "") + shown(from, position);
    const after = shown(position, to) + (to < this.source.length ? "…" : "");
    return `${message}, at position ${position}\n  ${before}${after}\n  ${" ".repeat(columns(before))}^`;
  }
}

/** Roughly how wide a terminal shows `text`. */
function columns(text: string): number {
  const count = (kind: RegExp): number => text.match(kind)?.length ?? 0;
  return count(/\P{M}/gu) + count(/[\p{Emoji_Presentation}\p{Ideographic}\u3041-\u30ff\uac00-\ud7a3\uff01-\uff60]/gu);
}
