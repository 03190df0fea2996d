/**
 * Cuts a text into *phrases*: new bytes, or a copy of earlier text (Ziv and Lempel, 1977). A copy of a copy is one
 * level deeper, and reading a byte takes a look-up for each level, so the depth is bounded.
 */
import { bitWidth } from "../../bits/words.js";

/** A copy takes about 12 bytes with the phrase that it splits, and a look-up for whoever reads it. */
const MIN_COPY = 64;
/** Every this many bytes, the WINDOW that starts there is filed. So any repeat of WINDOW + STRIDE bytes can be found. */
const STRIDE = 16;
const WINDOW = 24;
/** A copy that would be deeper is replaced by its own sources, down to RESET_DEPTH, so that the next few need not be. */
const MAX_DEPTH = 24;
const RESET_DEPTH = 12;

export interface Phrases {
  /** Where each phrase starts. */
  readonly starts: number[];
  /** Twice the position that a phrase copies, plus 1; or twice the place of its bytes among the literals. */
  readonly sources: number[];
  readonly literals: Uint8Array;
}

export function parsePhrases(text: Uint8Array): Phrases {
  const { length } = text;
  const view = new DataView(text.buffer, text.byteOffset, length);
  const hashShift = 32 - Math.max(4, bitWidth(Math.floor(length / STRIDE)));
  /** By hash, the latest window. The latest version of a document is the likeliest source of the next. */
  const windows = new Int32Array(2 ** (32 - hashShift));
  const writer = new PhraseWriter(text);
  let filed = 0;
  let distance = 1;
  for (let at = 0; at + WINDOW <= length; ) {
    for (; filed < at; filed += STRIDE) windows[hashWindow(view, filed) >>> hashShift] = filed;
    // After a substitution, the last copy goes on.
    let source = at - distance;
    let shared = source < 0 ? 0 : sharedLength(view, source, at);
    if (shared < MIN_COPY) {
      source = windows[hashWindow(view, at) >>> hashShift];
      shared = source < at ? sharedLength(view, source, at) : 0;
    }
    let back = 0;
    if (shared >= WINDOW) {
      const most = Math.min(source, at - writer.end);
      while (back < most && text[source - back - 1] === text[at - back - 1]) back++;
    }
    if (shared + back < MIN_COPY) {
      at++;
      continue;
    }
    writer.addNew(at - back);
    writer.addCopy(source - back, shared + back);
    distance = at - source;
    at += shared;
  }
  writer.addNew(length);
  return writer.finish();
}

function hashWindow(view: DataView, start: number): number {
  let hash = 0;
  for (let at = start; at < start + WINDOW; at += 4) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(at, true), 0x9e3779b1);
  }
  return hash;
}

function sharedLength(view: DataView, earlier: number, later: number): number {
  const most = view.byteLength - later;
  let shared = 0;
  while (shared + 4 <= most && view.getInt32(earlier + shared, true) === view.getInt32(later + shared, true)) {
    shared += 4;
  }
  while (shared < most && view.getUint8(earlier + shared) === view.getUint8(later + shared)) shared++;
  return shared;
}

class PhraseWriter {
  /** Where the phrases so far end. */
  end = 0;
  private readonly starts: number[] = [];
  private readonly sources: number[] = [];
  /** Per phrase: 0 for literals, else one more than the deepest phrase that it copies from. */
  private readonly depths: number[] = [];
  private readonly literals: Uint8Array;
  private literalCount = 0;

  constructor(private readonly text: Uint8Array) {
    this.literals = new Uint8Array(text.length);
  }

  /** The text up to `end` is new. */
  addNew(end: number): void {
    const length = end - this.end;
    if (length === 0) return;
    this.literals.set(this.text.subarray(this.end, end), this.literalCount);
    this.push(2 * this.literalCount, length, 0);
    this.literalCount += length;
  }

  /** The copy may overlap itself. */
  addCopy(source: number, length: number): void {
    const period = Math.min(length, this.end - source);
    const depth = 1 + this.depthOf(source, source + period);
    if (depth <= MAX_DEPTH) {
      this.push(2 * source + 1, length, depth);
      return;
    }
    this.addShallow(source, source + period);
    this.repeatLast(period, length - period);
  }

  finish(): Phrases {
    return { starts: this.starts, sources: this.sources, literals: this.literals.subarray(0, this.literalCount) };
  }

  /** Copies text [from, to) with phrases of at most RESET_DEPTH, and one level more for each nested repetition. */
  private addShallow(from: number, to: number): void {
    const depth = this.depthOf(from, to);
    if (depth < RESET_DEPTH) {
      this.push(2 * from + 1, to - from, depth + 1);
      return;
    }
    for (let phrase = this.phraseAt(from), next = from; next < to; phrase++) {
      const start = this.starts[phrase];
      const length = Math.min(to, this.starts[phrase + 1] ?? to) - next;
      const source = this.sources[phrase] >> 1;
      if (this.depths[phrase] < RESET_DEPTH) this.push(2 * next + 1, length, this.depths[phrase] + 1);
      else this.addRepetition(source, start, (next - start) % (start - source), length);
      next += length;
    }
  }

  /** Copies `length` bytes of text [from, to) repeated without end, less the first `skipped`. */
  private addRepetition(from: number, to: number, skipped: number, length: number): void {
    const period = to - from;
    const head = Math.min(length, period - skipped);
    this.addShallow(from + skipped, from + skipped + head);
    if (length > head && skipped > 0) this.addShallow(from, from + Math.min(skipped, length - head));
    this.repeatLast(period, length - period);
  }

  private repeatLast(period: number, length: number): void {
    const source = this.end - period;
    if (length > 0) this.push(2 * source + 1, length, 1 + this.depthOf(source, this.end));
  }

  private push(source: number, length: number, depth: number): void {
    this.starts.push(this.end);
    this.sources.push(source);
    this.depths.push(depth);
    this.end += length;
  }

  private depthOf(from: number, to: number): number {
    const { starts, depths } = this;
    let deepest = 0;
    for (let phrase = this.phraseAt(from); phrase < starts.length && starts[phrase] < to; phrase++) {
      deepest = Math.max(deepest, depths[phrase]);
    }
    return deepest;
  }

  private phraseAt(position: number): number {
    const { starts } = this;
    let low = 0;
    for (let high = starts.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= position) low = middle;
      else high = middle;
    }
    return low;
  }
}
