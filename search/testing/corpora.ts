/** Corpora laid out in every way that a result must not depend on. */
import fc from "fast-check";
import { BACKENDS } from "../../ds-lib/backends/registry.js";
import type { ExtentRecord } from "../../ds-lib/container/format.js";
import { mapParts, Part } from "../../ds-lib/container/part.js";
import { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { buildSegment, Segment } from "../../ds-lib/corpus/segment.js";
import { seededRandom } from "../../ds-lib/testing/texts.js";
import { Corpus } from "../corpus.js";

interface Segmenting {
  readonly backend: string;
  readonly segmentSize: number;
  /** Unless 0, seeds the dead bytes and the several extents per segment that updates leave. */
  readonly wear: number;
}

export const layouts: fc.Arbitrary<Segmenting> = fc.record({
  backend: fc.constantFrom(...BACKENDS.map(({ name }) => name)),
  segmentSize: fc.constantFrom(1000, 23, 7, 3),
  wear: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 1000 })),
});

/** Strings made of `pieces`. */
export function textsOf(pieces: readonly string[], most: number, least = 0): fc.Arbitrary<string> {
  return fc.string({ unit: fc.constantFrom(...pieces), minLength: least, maxLength: most, size: "max" });
}

/** One to three documents made of `pieces`. */
export function documentsOf(pieces: readonly string[], most: number): fc.Arbitrary<string[]> {
  return fc.array(textsOf(pieces, most), { minLength: 1, maxLength: 3 });
}

export function corpusOf(texts: readonly (string | Uint8Array)[], { backend, segmentSize, wear }: Segmenting): Corpus {
  if (wear === 0) return Corpus.fromText(texts, { backend, segmentSize });
  const fresh = Corpus.fromText(texts, { backend }).source.index;
  const random = seededRandom(wear);
  const text = fresh.bytes(0, fresh.length);
  const contents: number[][] = Array.from({ length: 1 + random(3) }, () => []);
  // Dead bytes are copies of live ones, so that they match whatever the live ones do.
  const addDead = (content: number[], least: number): void => {
    const from = random(text.length);
    content.push(...text.subarray(from, from + least + random(2) * random(12)));
  };
  const extents: ExtentRecord[] = [];
  for (let start = 0; start < text.length; ) {
    const segment = random(contents.length);
    const piece = text.subarray(start, start + 1 + random(2 * segmentSize));
    addDead(contents[segment], 0);
    extents.push([segment, contents[segment].length, piece.length]);
    contents[segment].push(...piece);
    start += piece.length;
  }
  const segments = contents.map((content) => {
    addDead(content, content.length === 0 ? 1 : 0);
    const { parts, numbers } = buildSegment(fresh.backend, Uint8Array.from(content), fresh.backend.defaults);
    return new Segment(fresh.backend, { parts: mapParts(parts, Part.copyOf), numbers });
  });
  const { straySeparators } = fresh;
  const index = new CorpusIndex(fresh.backend, segments, fresh.documents, { extents, straySeparators });
  return Reflect.construct(Corpus, [{ index }]);
}

/** Checks a seeded property. `FUZZ=50` in the environment makes it 50 times as long, with a new seed. */
export function check<Values>(property: fc.IProperty<Values>, runs: number): void {
  const { FUZZ } = process.env;
  fc.assert(property, FUZZ === undefined ? { seed: 7, numRuns: runs } : { numRuns: runs * Number(FUZZ) });
}

/** How often each string is among `strings`, in no order. */
export function countsOf(strings: Iterable<string>): { text: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const text of strings) counts.set(text, (counts.get(text) ?? 0) + 1);
  return Array.from(counts, ([text, count]) => ({ text, count }));
}

export function byteOrder(a: { text: string }, b: { text: string }): number {
  return Buffer.compare(Buffer.from(a.text), Buffer.from(b.text));
}
