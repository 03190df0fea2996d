/**
 * Random access to the text, from the phrases of parse-phrases.ts. The transform could give the text too, but at an LF
 * step for each byte; phrases give it at the speed of copying.
 *
 *   phraseStarts    ascending list: where each phrase starts, then the text's length
 *   phraseSources   per phrase, packed: its entry of `Phrases.sources`
 *   literals        the bytes that are new
 */
import type { Stored } from "../../backend-data.js";
import { AscendingList, encodeAscending } from "../../bits/ascending-list.js";
import { allocateBits, bitWidth, packedEntry, writeField } from "../../bits/words.js";
import type { Part } from "../../container/part.js";
import { inconsistent } from "./inconsistent.js";
import { parsePhrases } from "./parse-phrases.js";

/** Making a view costs more than copying this many bytes one by one. */
const SHORT_COPY = 24;

export function encodePhrases(text: Uint8Array): Stored<ArrayBufferView> {
  const { starts, sources, literals } = parsePhrases(text);
  const width = bitWidth(text.length) + 1;
  const phraseSources = allocateBits(sources.length * width);
  for (const [phrase, source] of sources.entries()) writeField(phraseSources, phrase * width, source);
  const phraseStarts = encodeAscending(Uint32Array.from(starts.concat(text.length)), text.length);
  return { parts: { phraseStarts, phraseSources, literals }, numbers: { phrases: starts.length } };
}

export class PhraseText {
  private readonly starts: AscendingList;
  private readonly sources: Part;
  private readonly literals: Part;
  private readonly width: number;

  constructor({ parts, numbers: { length, phrases } }: Stored<Part>) {
    this.starts = new AscendingList(parts.phraseStarts, phrases + 1, length);
    this.sources = parts.phraseSources;
    this.literals = parts.literals;
    this.width = bitWidth(length) + 1;
  }

  /** Copies text [from, to) to `target[at]` on. */
  read(from: number, to: number, target: Uint8Array, at: number): void {
    const { starts } = this;
    let phrase = starts.floor(from);
    let start = starts.found;
    for (let next = from; next < to; phrase++) {
      const end = starts.get(phrase + 1);
      const length = Math.min(to, end) - next;
      const entry = packedEntry(this.sources, phrase, this.width);
      const source = entry >> 1;
      const place = at + next - from;
      if (length <= 0 || ((entry & 1) === 1 && source >= start)) throw inconsistent("phrases");
      if ((entry & 1) === 0) this.readLiterals(source + next - start, length, target, place);
      else if (source + next - start + length <= start) {
        this.read(source + next - start, source + next - start + length, target, place);
      } else this.readRepetition(source, start, (next - start) % (start - source), length, target, place);
      next += length;
      start = end;
    }
  }

  private readLiterals(from: number, length: number, target: Uint8Array, at: number): void {
    const { literals } = this;
    if (length > SHORT_COPY) literals.read(from, from + length, target, at);
    else for (let done = 0; done < length; done++) target[at + done] = literals.u8(from + done);
  }

  /** Copies `length` bytes of text [from, to) repeated without end, less the first `skipped`. */
  private readRepetition(
    from: number,
    to: number,
    skipped: number,
    length: number,
    target: Uint8Array,
    at: number,
  ): void {
    const head = Math.min(length, to - from - skipped);
    const tail = Math.min(length - head, skipped);
    this.read(from + skipped, from + skipped + head, target, at);
    if (tail > 0) this.read(from, from + tail, target, at + head);
    for (let done = head + tail; done < length; done *= 2) {
      target.copyWithin(at + done, at, at + Math.min(done, length - done));
    }
  }
}
