import { readFileSync } from "node:fs";
import { IndexFile } from "../../../ds-lib/container/index-file.js";
import { corpusInFile } from "../../../ds-lib/corpus/load-corpus.js";
import { timeOnce } from "../../measure/timing.js";
import { randomPlaces } from "./random-places.js";

/** sdsl-lookups.cpp prints the same fields, from the same work. */
export interface LookupFigures {
  readonly hits: number;
  /** Microseconds: to count a literal, for each located hit, and to extract EXTRACT_BYTES. */
  readonly count: number;
  readonly locate: number;
  readonly extract: number;
}

export const EXTRACT_BYTES = 100;
const EXTRACTS = 2000;

/** Counts and locates each line of a file in an index of one segment, and extracts from random places. */
export function measureLookups(path: string, literalsPath: string): LookupFigures {
  const { index } = corpusInFile(new IndexFile(path), () => true).segments[0];
  const lines = readFileSync(literalsPath, "latin1").split("\n");
  const literals = lines.map((line) => Buffer.from(line, "latin1"));
  const random = randomPlaces();
  const target = new Uint8Array(EXTRACT_BYTES);
  const hits = literals.reduce((sum, literal) => sum + index.count(literal), 0);
  return {
    hits,
    locate: microseconds(() => literals.map((literal) => index.locate(literal))) / hits,
    count: microseconds(() => literals.map((literal) => index.count(literal))) / literals.length,
    extract:
      microseconds(() => {
        for (let round = 0; round < EXTRACTS; round++) {
          const from = random(index.length - EXTRACT_BYTES);
          index.read(from, from + EXTRACT_BYTES, target, 0);
        }
      }) / EXTRACTS,
  };
}

function microseconds(work: () => unknown): number {
  return 1000 * timeOnce(work)[1];
}
