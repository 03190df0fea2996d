import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { TextWindow } from "../../../ds-lib/corpus/text-window.js";
import { usageError } from "../../../ds-lib/errors.js";
import { encodeUtf8 } from "../../../ds-lib/host/bytes.js";
import type { GroupFinder } from "../../../executors/captures.js";
import type { TemplatePiece } from "../../query/template.js";

/** Fills in a template for one match after another. */
export class TemplateWriter {
  /** Holds the last text that was written. */
  bytes = new Uint8Array(256);
  private readonly window: TextWindow;
  /** Plain text, or the numbers of groups, of which the first that is set counts. */
  private readonly pieces: readonly (Uint8Array | readonly number[])[];
  private previousEnd = 0;

  /** A group that the pattern lacks is an error, since its text would always be empty. */
  constructor(
    corpus: CorpusIndex,
    private readonly groups: GroupFinder,
    template: readonly TemplatePiece[],
  ) {
    this.window = new TextWindow(corpus);
    this.pieces = template.map((piece) => ("text" in piece ? encodeUtf8(piece.text) : numbersOf(piece.group, groups)));
  }

  /** Returns the length of the text. */
  write(position: number, length: number): number {
    const bounds = this.groups.find(position, length, this.previousEnd);
    this.previousEnd = position + length;
    let written = 0;
    for (const piece of this.pieces) {
      if (piece instanceof Uint8Array) {
        this.reserve(written + piece.length).set(piece, written);
        written += piece.length;
        continue;
      }
      const group = piece.find((number) => bounds[2 * number] >= 0);
      if (group === undefined) continue;
      const [start, end] = [bounds[2 * group], bounds[2 * group + 1]];
      const bytes = this.reserve(written + end - start);
      for (let at = start; at < end; at++) bytes[written++] = this.window.byteAt(at);
    }
    return written;
  }

  private reserve(length: number): Uint8Array {
    if (length > this.bytes.length) {
      const old = this.bytes;
      this.bytes = new Uint8Array(2 * length);
      this.bytes.set(old);
    }
    return this.bytes;
  }
}

function numbersOf(group: number | string, { count, names }: GroupFinder): readonly number[] {
  const numbers = typeof group === "string" ? names.get(group) : group <= count ? [group] : undefined;
  if (numbers !== undefined) return numbers;
  const known = [count === 0 ? "none" : count === 1 ? "1" : `1 to ${count}`, ...names.keys()].join(", ");
  throw usageError(`the pattern has no group ${group}; it has ${known}`);
}
