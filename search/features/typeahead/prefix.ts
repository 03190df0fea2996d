import { ByteSet } from "../../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { isContinuation } from "../../../ds-lib/corpus/special-bytes.js";
import { codeAt, isWordCharacter, STRAY_BYTE } from "../../corpus/characters.js";
import { CorpusCursor, toBuffer } from "../corpus-cursor/corpus-cursor.js";

/** A string, counted everywhere or only where no word character precedes it. */
export class Prefix {
  readonly count: number;

  private constructor(
    private readonly corpus: CorpusIndex,
    private readonly cursor: CorpusCursor,
    /** The string after each word character that it occurs after. These occurrences do not count. */
    private readonly excluded: readonly CorpusCursor[],
  ) {
    this.count = cursor.bytes === "" ? 0 : excluded.reduce((rest, { count }) => rest - count, cursor.count);
  }

  static empty(corpus: CorpusIndex, wordStart: boolean): Prefix {
    const root = CorpusCursor.root(corpus);
    const letters = wordStart ? nextCharacters(corpus, root).filter(({ code }) => isWordCharacter(code)) : [];
    const excluded = letters.map(({ cursor }) => cursor);
    return new Prefix(corpus, root, excluded);
  }

  /** As `CorpusCursor.bytes`. */
  get bytes(): string {
    return this.cursor.bytes;
  }

  extend(more: Buffer, cursor = this.cursor.extend(more)): Prefix {
    const excluded = this.excluded.map((each) => each.extend(more)).filter(({ count }) => count > 0);
    return new Prefix(this.corpus, cursor, excluded);
  }

  /** Its extensions by one wanted character that occur. */
  branch(isWanted: (code: number) => boolean): Prefix[] {
    return nextCharacters(this.corpus, this.cursor)
      .filter(({ code }) => isWanted(code))
      .map(({ cursor }) => this.extend(toBuffer(cursor.bytes.slice(this.bytes.length)), cursor))
      .filter(({ count }) => count > 0);
  }
}

const FIRST_BYTES = ByteSet.where((byte) => byte < 0x80 || (byte >= 0xc2 && byte <= 0xf4));
const LATER_BYTES = ByteSet.where(isContinuation);

function nextCharacters(corpus: CorpusIndex, from: CorpusCursor): { cursor: CorpusCursor; code: number }[] {
  const { alphabet } = corpus.statistics;
  return from.branch(FIRST_BYTES.intersect(alphabet)).flatMap((first) => {
    if (first.lastByte < 0x80) return [{ cursor: first, code: first.lastByte }];
    let cursors = [first];
    for (let missing = Math.clz32(~first.lastByte << 24) - 1; missing > 0; missing--) {
      cursors = cursors.flatMap((cursor) => cursor.branch(LATER_BYTES.intersect(alphabet)));
    }
    return cursors
      .map((cursor) => ({ cursor, code: codeAt(toBuffer(cursor.bytes), from.bytes.length, cursor.bytes.length) }))
      .filter(({ code }) => code < STRAY_BYTE);
  });
}
