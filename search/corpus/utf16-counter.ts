import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";

const STRETCH = 256;

/** Turns positions in a corpus made from JavaScript strings back into UTF-16 indexes. */
export class Utf16Counter {
  /** Units before each stretch of the text. It grows on demand, so a caller who never asks pays nothing. */
  private readonly table = [0];

  constructor(
    private readonly corpus: CorpusIndex,
    readonly ascii: boolean,
  ) {}

  /** UTF-16 units in positions [from, to). */
  between(from: number, to: number): number {
    return this.ascii ? to - from : this.before(to) - this.before(from);
  }

  private before(position: number): number {
    const { table } = this;
    const entry = Math.floor(position / STRETCH);
    for (let next = table.length; next <= entry; next++) {
      table.push(table[next - 1] + this.count((next - 1) * STRETCH, next * STRETCH));
    }
    return table[entry] + this.count(entry * STRETCH, position);
  }

  private count(from: number, to: number): number {
    let units = 0;
    for (const byte of this.corpus.bytes(from, to)) {
      // A four-byte character is a surrogate pair.
      if (!isContinuation(byte)) units += byte >= 0xf0 ? 2 : 1;
    }
    return units;
  }
}
