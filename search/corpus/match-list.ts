import { Lines } from "../../ds-lib/corpus/lines.js";
import type { GroupFinder } from "../../executors/captures.js";
import type { MatchBuffer } from "../../executors/query/match-buffer.js";
import type { CorpusSource } from "./corpus-source.js";
import { textBetween } from "./extract.js";
import type { CaptureOffsets, Match, Matches } from "./matches.js";
import { byName, withNames } from "./named-groups.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type EntryOf = (position: number, length: number) => number;

/** What the matches of one result share. */
interface Reader {
  readonly source: CorpusSource;
  readonly groups: GroupFinder | undefined;
  readonly entryOf: EntryOf | undefined;
  readonly list: MatchList;
  lines?: Lines;
}

export class MatchList implements Matches {
  readonly length: number;
  readonly offsets: Float64Array;
  readonly lengths: Uint32Array;
  readonly #reader: Reader;
  #entries: Uint32Array | undefined;
  /** Which matches lie at the very end of a document, where the offset is also that of the next one's start. */
  readonly #atDocumentEnd: Map<number, number> | undefined;

  /** Takes the content of `found`, turning its positions into offsets. */
  constructor(
    source: CorpusSource,
    found: MatchBuffer,
    readonly truncated: boolean,
    groups?: GroupFinder,
    entryOf?: EntryOf,
  ) {
    const { count } = found;
    const { documents } = source.index;
    const { positions: offsets, lengths } = found.take();
    this.length = count;
    this.offsets = offsets;
    this.lengths = lengths;
    this.#reader = { source, groups, entryOf, list: this };
    if (documents.count === 1) return;
    for (let at = 0; at < count; ) {
      const document = documents.at(offsets[at]);
      const end = documents.end(document);
      for (; at < count && offsets[at] < end; at++) offsets[at] -= document;
      if (at < count && offsets[at] === end) {
        this.#atDocumentEnd ??= new Map();
        this.#atDocumentEnd.set(at, document);
        offsets[at++] -= document;
      }
    }
  }

  get entries(): Uint32Array {
    const { entryOf } = this.#reader;
    this.#entries ??= entryOf ? Uint32Array.from(this, ({ entry }) => entry) : new Uint32Array(this.length);
    return this.#entries;
  }

  at(index: number): Match | undefined {
    const whole = Math.trunc(index) || 0;
    const at = whole < 0 ? whole + this.length : whole;
    return at >= 0 && at < this.length ? this.#match(at) : undefined;
  }

  *[Symbol.iterator](): Iterator<Match> {
    for (let at = 0; at < this.length; at++) yield this.#match(at);
  }

  toJSON(): Match[] {
    return [...this];
  }

  #match(at: number): Match {
    const offset = this.offsets[at];
    const document = this.#atDocumentEnd?.get(at) ?? this.#reader.source.index.documents.atOffset(offset);
    return new LazyMatch(this.#reader, offset, this.lengths[at], document, at);
  }
}

class LazyMatch implements Match {
  readonly #reader: Reader;
  /** Its place in the list. */
  readonly #number: number;
  #foundOffsets: CaptureOffsets | undefined;

  constructor(
    reader: Reader,
    readonly offset: number,
    readonly length: number,
    readonly documentNumber: number,
    number: number,
  ) {
    this.#number = number;
    this.#reader = reader;
  }

  get text(): string {
    return textBetween(this.#reader.source.index, this.#position, this.#position + this.length);
  }

  get document(): string {
    return this.#reader.source.index.documents.name(this.documentNumber);
  }

  get documentOffset(): number {
    return this.#position - this.#documentStart;
  }

  get line(): number {
    return this.#lines.numberAt(this.#position, this.#documentStart);
  }

  get lineText(): string {
    const { index } = this.#reader.source;
    const start = this.#lines.startOf(this.#position, this.#documentStart);
    return textBetween(index, start, this.#lines.endOf(start, index.documents.end(this.documentNumber)));
  }

  get index(): number | undefined {
    return this.#reader.source.utf16?.between(this.#documentStart, this.#position);
  }

  get entry(): number {
    return this.#reader.entryOf?.(this.#position, this.length) ?? 0;
  }

  get captures(): (string | undefined)[] {
    return this.captureOffsets.map((bounds) => this.#textOf(bounds));
  }

  get groups(): Record<string, string | undefined> | undefined {
    return byName(this.captures, this.#reader.groups?.names);
  }

  get captureOffsets(): CaptureOffsets {
    this.#foundOffsets ??= this.#findOffsets();
    return this.#foundOffsets;
  }

  #findOffsets(): CaptureOffsets {
    const { groups: finder, list } = this.#reader;
    const { offset, length, documentNumber } = this;
    const all: CaptureOffsets[number][] = [[offset, offset + length]];
    if (finder !== undefined && finder.count > 0) {
      const before = this.#number - 1;
      const previousEnd = before < 0 ? 0 : list.offsets[before] + list.lengths[before] + documentNumber;
      const found = finder.find(this.#position, length, previousEnd);
      for (let at = 2; at < found.length; at += 2) {
        all.push(found[at] < 0 ? undefined : [found[at] - documentNumber, found[at + 1] - documentNumber]);
      }
    }
    return withNames(all, finder?.names);
  }

  #textOf(bounds: CaptureOffsets[number]): string | undefined {
    const { documentNumber } = this;
    return bounds && textBetween(this.#reader.source.index, bounds[0] + documentNumber, bounds[1] + documentNumber);
  }

  toJSON(): Omit<Match, "lineText" | "entry" | "captures" | "groups" | "captureOffsets"> {
    const { document, documentNumber, documentOffset, line, offset, length, text, index } = this;
    const entry = this.#reader.entryOf && { entry: this.entry };
    // A near match has fields of its own.
    return Object.assign({ document, documentNumber, documentOffset, line, offset, length, text, index }, entry, this);
  }

  [INSPECT](): object {
    return this.toJSON();
  }

  get #position(): number {
    return this.offset + this.documentNumber;
  }

  get #documentStart(): number {
    return this.#reader.source.index.documents.start(this.documentNumber);
  }

  get #lines(): Lines {
    this.#reader.lines ??= new Lines(this.#reader.source.index);
    return this.#reader.lines;
  }
}
