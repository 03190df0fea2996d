import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatDuration } from "../../ds-lib/display.js";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { corporaFolder, openIndexed, workFolder } from "../measure/corpora.js";
import { formatRatio, median, medianTime } from "../measure/timing.js";
import { scanForStarts } from "./bit-parallel-scan.js";

const READS = 10_000;
const READ_LENGTH = 100;
const EDITS = 3;
/** The scan takes the same time for any read, so a sample of them is timed. */
const SCANNED_READS = 100;
const BASES = "ACGT";

/** Rows of a table. On the sample, both sides must find the same starts on both strands. */
export async function compareReadMapping(): Promise<string[][]> {
  const corpus = await openIndexed(join(corporaFolder(), "dna.fasta"), "dna-fasta");
  const genome = corpus.extractBytes(0, corpus.size);
  const reads = simulateReads(corpus.extract(0, corpus.size));
  const path = join(workFolder(), "reads.fastq");
  writeFileSync(path, reads.map((read, number) => `@read${number}\n${read}\n+\n${"I".repeat(read.length)}\n`).join(""));

  let mapped = 0;
  const ours = medianTime(() => {
    mapped = 0;
    for (const { matches } of corpus.mapReads(path, { edits: EDITS })) mapped += Math.min(1, matches.length);
  });
  if (mapped !== READS) throw new Error(`${READS - mapped} reads were not found`);

  const times = reads.slice(0, SCANNED_READS).map((read) => {
    const started = performance.now();
    const starts = [read, reverseComplement(read)].flatMap((strand) =>
      scanForStarts(genome, Buffer.from(strand), EDITS),
    );
    const time = performance.now() - started;
    const { offsets } = corpus.searchNear(read, { edits: EDITS, bothStrands: true, report: "starts" });
    if (offsets.join() !== starts.sort((a, b) => a - b).join()) throw new Error(`the scan disagrees about ${read}`);
    return time;
  });
  const theirs = median(times);
  corpus.close();
  return [
    ["dna.fasta, both strands", "corpus.mapReads", "per read", "bit-parallel scan, per read", "ratio"],
    [
      `${READS} reads of ${READ_LENGTH} bases, ${EDITS} edits`,
      ...[ours, ours / READS, theirs].map(formatDuration),
      formatRatio(theirs / (ours / READS)),
    ],
  ];
}

/** From random places on either strand, each with up to EDITS substitutions, insertions and deletions. */
function simulateReads(genome: string): string[] {
  const random = seededRandom(1);
  return Array.from({ length: READS }, () => {
    const start = random(genome.length - 2 * READ_LENGTH);
    const bases = [...genome.slice(start, start + READ_LENGTH + EDITS)];
    for (let left = random(EDITS + 1); left > 0; left--) {
      const [removed, added] = [
        [1, 1],
        [0, 1],
        [1, 0],
      ][random(3)];
      bases.splice(random(READ_LENGTH), removed, ...BASES[random(4)].repeat(added));
    }
    const read = bases.slice(0, READ_LENGTH).join("");
    return random(2) === 0 ? read : reverseComplement(read);
  });
}

function reverseComplement(read: string): string {
  return Array.from(read, (base) => BASES[3 - BASES.indexOf(base)] ?? "N")
    .reverse()
    .join("");
}
