/** Seeded repetitive collections, each a folder of files. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { corpusPath, workFolder } from "../measure/corpora.js";

const REVISIONS = 60;
const REVISION_BYTES = 1_000_000;
const EDITS = 20;
const GENOMES = 20;
const BASES_PER_CHANGE = 1000;

/** An edit deletes a line, or inserts or substitutes one from the rest of code.txt. Each revision edits the last. */
function* revisions(): Generator<Buffer> {
  const code = readFileSync(corpusPath("code"), "latin1");
  const lines = code.slice(0, REVISION_BYTES).split("\n");
  const random = seededRandom(REVISIONS);
  const newLine = (): string => {
    const start = code.indexOf("\n", REVISION_BYTES + random(code.length - 2 * REVISION_BYTES)) + 1;
    return code.slice(start, code.indexOf("\n", start));
  };
  for (let revision = 0; revision < REVISIONS; revision++) {
    yield Buffer.from(lines.join("\n"), "latin1");
    for (let edit = 0; edit < EDITS; edit++) {
      const kind = random(3);
      lines.splice(random(lines.length), kind === 0 ? 0 : 1, ...(kind === 1 ? [] : [newLine()]));
    }
  }
}

/** Each copy has its own substitutions. */
function* genomes(): Generator<Buffer> {
  const genome = readFileSync(corpusPath("dna"));
  const bases = Buffer.from("ACGT");
  const random = seededRandom(GENOMES);
  for (let number = 0; number < GENOMES; number++) {
    const copy = Buffer.from(genome);
    for (let change = 0; change < genome.length / BASES_PER_CHANGE; change++) {
      const at = random(genome.length - 1);
      copy[at] = bases[(bases.indexOf(copy[at]) + 1 + random(3)) & 3];
    }
    yield copy;
  }
}

export const COLLECTIONS = {
  revisions: { documents: revisions, queries: "code", literalBytes: 12 },
  genomes: { documents: genomes, queries: "dna", literalBytes: 21 },
} as const;

export type CollectionName = keyof typeof COLLECTIONS;

export function collectionFolder(name: CollectionName): string {
  return join(workFolder(), name);
}

/** Writes the collection, and returns its documents end to end. */
export function writeCollection(name: CollectionName): Buffer {
  const folder = collectionFolder(name);
  mkdirSync(folder, { recursive: true });
  const documents = [...COLLECTIONS[name].documents()];
  for (const [number, bytes] of documents.entries()) {
    writeFileSync(join(folder, `${String(number).padStart(2, "0")}.txt`), bytes);
  }
  return Buffer.concat(documents);
}
