import type { Stored } from "../../backend-data.js";
import { EliasFanoList } from "../../bits/elias-fano.js";
import { BLOCK_BYTES } from "../../container/format.js";
import type { Part } from "../../container/part.js";
import { PLAIN_TEXT_IN_MEMORY, PLAIN_TEXT_ON_DISK } from "../../text-index/plain-text-costs.js";
import type { Backend, Costs, TextIndex } from "../../text-index/text-index.js";
import { buildPostings, ENTRY_WORDS, FIRST_WORD, POSTINGS_BEFORE } from "./build-postings.js";

const IN_MEMORY: Costs = { ...PLAIN_TEXT_IN_MEMORY, step: 2000, locate: 30 };
const ON_DISK: Costs = { ...PLAIN_TEXT_ON_DISK, step: 20_000, locate: 150 };

/** How many postings can be passed over for the price of comparing one candidate with the text. */
const POSTINGS_PER_CHECK_IN_MEMORY = 2;
const POSTINGS_PER_CHECK_ON_DISK = 1000;

/** A gram of a literal: where in the literal it is, its number, and how often it occurs. */
interface Probe {
  readonly offset: number;
  readonly gram: number;
  readonly count: number;
}

/**
 * The text, and the positions of each of its k-grams (see build-postings.ts). A literal of up to k bytes is the
 * union of the grams that it begins. A longer one is the intersection of its grams, the rarest first.
 */
class KgramIndex implements TextIndex {
  readonly cursors = undefined;
  readonly readUnit = BLOCK_BYTES;
  readonly length: number;
  readonly costs: Costs;
  readonly residentText: Uint8Array | undefined;
  private readonly k: number;
  private readonly gramCount: number;
  private readonly text: Part;
  private readonly grams: Part;
  private readonly directory: Part;
  private readonly postings: Part;

  constructor({ parts, numbers }: Stored<Part>) {
    this.k = numbers.k | 0;
    this.gramCount = (parts.grams.byteLength / this.k) | 0;
    if (parts.directory.byteLength !== 4 * ENTRY_WORDS * (this.gramCount + 1))
      throw new RangeError("its grams do not fit their directory");
    this.text = parts.text;
    this.grams = parts.grams;
    this.directory = parts.directory;
    this.postings = parts.postings;
    this.length = parts.text.byteLength;
    this.residentText = parts.text.bytes;
    this.costs = this.residentText ? IN_MEMORY : ON_DISK;
  }

  read(from: number, to: number, target: Uint8Array, at: number): void {
    this.text.read(from, to, target, at);
  }

  count(literal: Uint8Array): number {
    return literal.length <= this.k ? this.estimate(literal) : this.locate(literal).length;
  }

  estimate(literal: Uint8Array): number {
    if (literal.length > this.k) return this.probes(literal)[0]?.count ?? 0;
    const [first, last] = this.gramsBeginning(literal);
    return this.postingsBefore(last) - this.postingsBefore(first) + this.inTail(literal).length;
  }

  locate(literal: Uint8Array): Uint32Array {
    return literal.length <= this.k ? this.unite(literal) : this.intersect(literal);
  }

  private unite(literal: Uint8Array): Uint32Array {
    const [first, last] = this.gramsBeginning(literal);
    const tail = this.inTail(literal);
    const skipped = this.postingsBefore(first);
    const positions = new Uint32Array(this.postingsBefore(last) - skipped + tail.length);
    for (let gram = first; gram < last; gram++) this.list(gram).decode(positions, this.postingsBefore(gram) - skipped);
    positions.set(tail, positions.length - tail.length);
    return positions;
  }

  private intersect(literal: Uint8Array): Uint32Array {
    const [rarest, ...others] = this.probes(literal);
    if (rarest === undefined) return new Uint32Array(0);
    const starts = new Uint32Array(rarest.count);
    this.list(rarest.gram).decode(starts, 0);
    let count = 0;
    for (let at = 0; at < starts.length; at++) {
      const start = starts[at] - rarest.offset;
      if (start >= 0 && start + literal.length <= this.length) starts[count++] = start;
    }

    // The bytes of the literal that every remaining candidate is known to have.
    const known = new Uint8Array(literal.length).fill(1, rarest.offset, rarest.offset + this.k);
    const worthwhile = this.residentText ? POSTINGS_PER_CHECK_IN_MEMORY : POSTINGS_PER_CHECK_ON_DISK;
    // A gram that overlaps known bytes mostly occurs along with them and strikes out little. So those come last,
    // and only on disk, where they may spare reading the text at all.
    for (const mayOverlap of this.residentText ? [false] : [false, true]) {
      for (const { gram, offset, count: postings } of others) {
        if (postings > count * worthwhile) break;
        const knownEnds = known[offset] + known[offset + this.k - 1];
        if (knownEnds > (mayOverlap ? 1 : 0)) continue;
        count = this.list(gram).intersect(starts, count, offset);
        known.fill(1, offset, offset + this.k);
      }
    }
    // On disk, a candidate's bytes are better read together.
    if (this.residentText === undefined) {
      return known.includes(0)
        ? starts.subarray(0, count).filter((at) => this.occursAt(at, literal))
        : starts.slice(0, count);
    }
    for (let offset = 0; offset < literal.length && count > 0; offset++) {
      if (known[offset] === 0) count = keepWithByte(starts, count, this.residentText, offset, literal[offset]);
    }
    return starts.subarray(0, count);
  }

  /** The grams of a literal longer than k, the rarest first. None if one of them does not occur. */
  private probes(literal: Uint8Array): Probe[] {
    const probes: Probe[] = [];
    for (let offset = 0; offset + this.k <= literal.length; offset++) {
      const gram = this.search(literal, offset, this.k, 0);
      if (gram === this.gramCount || this.compare(gram, literal, offset, this.k) !== 0) return [];
      probes.push({ offset, gram, count: this.postingsBefore(gram + 1) - this.postingsBefore(gram) });
    }
    return probes.sort((a, b) => a.count - b.count);
  }

  private gramsBeginning(literal: Uint8Array): [first: number, last: number] {
    return [this.search(literal, 0, literal.length, 0), this.search(literal, 0, literal.length, 1)];
  }

  /** The first gram for which `compare` gives at least `order`. */
  private search(literal: Uint8Array, offset: number, length: number, order: number): number {
    let low = 0;
    let high = this.gramCount;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, literal, offset, length) < order) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The order of a gram's first `length` bytes against those of the literal from `offset` on. */
  private compare(gram: number, literal: Uint8Array, offset: number, length: number): number {
    for (let at = 0; at < length; at++) {
      const order = this.grams.u8(gram * this.k + at) - literal[offset + at];
      if (order !== 0) return order;
    }
    return 0;
  }

  /** Occurrences in the last k - 1 positions, where no gram starts. */
  private inTail(literal: Uint8Array): number[] {
    const found: number[] = [];
    for (let start = Math.max(0, this.length - this.k + 1); start + literal.length <= this.length; start++) {
      if (this.occursAt(start, literal)) found.push(start);
    }
    return found;
  }

  private occursAt(start: number, literal: Uint8Array): boolean {
    let offset = 0;
    while (offset < literal.length && this.text.u8(start + offset) === literal[offset]) offset++;
    return offset === literal.length;
  }

  private postingsBefore(gram: number): number {
    return this.directory.u32(gram * ENTRY_WORDS + POSTINGS_BEFORE) | 0;
  }

  private list(gram: number): EliasFanoList {
    const { directory, postings, length } = this;
    const count = this.postingsBefore(gram + 1) - this.postingsBefore(gram);
    const first = directory.u32(gram * ENTRY_WORDS + FIRST_WORD) | 0;
    if (postings.words !== undefined) return new EliasFanoList(postings.words, first, count, length);
    const words = new Uint32Array(directory.u32((gram + 1) * ENTRY_WORDS + FIRST_WORD) + 1 - first);
    postings.readWords(first, first + words.length, words, 0);
    return new EliasFanoList(words, 0, count, length);
  }
}

/** Moves to the front the starts with `byte` at `offset`, and counts them. Without a branch, the reads overlap. */
function keepWithByte(starts: Uint32Array, count: number, text: Uint8Array, offset: number, byte: number): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const start = starts[at];
    starts[kept] = start;
    kept += ((text[start + offset] ^ byte) - 1) >>> 31;
  }
  return kept;
}

export const kgramIndex: Backend = {
  id: 4,
  name: "kgram",
  suffix: ".ngm",
  description: "positional k-gram index",
  // The longest grams whose index of English stays under 3.5 times the text.
  defaults: { k: 4 },
  // At k = 8 on a text whose grams all differ. English at the default takes 10.
  buildMemory: 28,
  build(text, tuning) {
    const k = tuning.k as number;
    return { parts: buildPostings(text, k), numbers: { k } };
  },
  open: (stored) => new KgramIndex(stored),
};
