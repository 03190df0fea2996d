import type { Tuning } from "../backend-data.js";
import { findBackend } from "../backends/registry.js";
import type { ExtentRecord, Manifest } from "../container/format.js";
import type { IndexFile } from "../container/index-file.js";
import { mapParts, Part } from "../container/part.js";
import { LimitError } from "../errors.js";
import { concatBytes } from "../host/bytes.js";
import { availableMemory } from "../host/machine.js";
import type { Backend } from "../text-index/text-index.js";
import { CorpusIndex } from "./corpus-index.js";
import { DocumentTable, encodeDocuments } from "./document-table.js";
import { buildSegment, Segment } from "./segment.js";
import { SEPARATOR } from "./special-bytes.js";
import { TextAllocator } from "./text-arena.js";

/** The corpus in `file`. The segments that `preload` picks are read into memory now, the others on demand. */
export function corpusInFile(file: IndexFile, preload: (segment: number) => boolean): CorpusIndex {
  const { manifest } = file;
  const backend = findBackend(manifest.backend);
  const needed = bytesToPreload(manifest, preload);
  if (needed > 0 && needed > availableMemory()) {
    const amounts = `${Math.ceil(needed / 1e6)} MB of memory, and ${Math.floor(availableMemory() / 1e6)} MB are free`;
    const remedy = "read it on demand, or build a smaller one with -d csa";
    throw new LimitError("OUT_OF_MEMORY", `preloading ${file.path} needs ${amounts}; ${remedy}`);
  }
  const texts = new TextAllocator(
    manifest.segments.reduce((sum, { length }, at) => sum + (preload(at) ? length : 0), 0),
  );
  const segments = manifest.segments.map(({ parts, numbers }, number) => {
    const onDisk = mapParts(parts, (place) => file.part(place));
    return new Segment(backend, { parts: preload(number) ? loadParts(onDisk, texts) : onDisk, numbers });
  });
  const { documentEnds, nameEnds, names } = manifest.parts;
  const resident = segments.some((_, number) => preload(number));
  const table = mapParts({ documentEnds, nameEnds, names }, (place) =>
    resident ? file.part(place).loaded() : file.part(place),
  );
  return new CorpusIndex(backend, segments, new DocumentTable(table), manifest);
}

export function bytesToPreload(manifest: Manifest, preload: (segment: number) => boolean): number {
  const places = manifest.segments.flatMap(({ parts }, number) => (preload(number) ? Object.values(parts) : []));
  return places.reduce((sum, [, length]) => sum + length, 0);
}

/** Whether preloading all of `file` would leave half of the free memory to everything else. */
export function fitsInMemory(file: IndexFile): boolean {
  return bytesToPreload(file.manifest, () => true) <= availableMemory() / 2;
}

/** A back end that keeps the plain text calls that part `text`. */
function loadParts(parts: Readonly<Record<string, Part>>, texts: TextAllocator): Record<string, Part> {
  return mapParts(parts, (part, name) => part.loaded(name === "text" ? texts.allocate(part.byteLength) : undefined));
}

interface NamedText {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Indexes `texts` in memory, on this thread, cutting a segment every `segmentBytes`. */
export function corpusInMemory(
  texts: readonly NamedText[],
  backend: Backend,
  tuning: Tuning,
  segmentBytes: number,
): CorpusIndex {
  const separator = Uint8Array.of(SEPARATOR);
  const joined = concatBytes(texts.flatMap(({ bytes }) => [bytes, separator]));
  const segments: Segment[] = [];
  const extents: ExtentRecord[] = [];
  const allocator = new TextAllocator(joined.length);
  for (let start = 0; start < joined.length; start += segmentBytes) {
    const text = new Uint8Array(
      joined.buffer,
      joined.byteOffset + start,
      Math.min(segmentBytes, joined.length - start),
    );
    const { parts, numbers } = buildSegment(backend, text, tuning);
    extents.push([segments.length, 0, text.length]);
    segments.push(new Segment(backend, { parts: loadParts(mapParts(parts, Part.copyOf), allocator), numbers }));
  }
  const table = encodeDocuments(texts.map(({ name, bytes }) => ({ name, length: bytes.length })));
  const straySeparators = texts.some(({ bytes }) => bytes.includes(SEPARATOR));
  return new CorpusIndex(backend, segments, new DocumentTable(mapParts(table, Part.copyOf)), {
    extents,
    straySeparators,
  });
}
