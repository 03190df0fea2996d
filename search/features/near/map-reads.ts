import { checkString, LimitError, OptionError } from "../../../ds-lib/errors.js";
import type { CorpusSource } from "../../corpus/corpus-source.js";
import { readFastq } from "./fastq.js";
import { NearFinder, type NearHit } from "./near-finder.js";
import { listNearMatches, type NearMatches, type NearOptions } from "./near-matches.js";

/** One record of a FASTQ file, and where it lies in the corpus. */
export interface MappedRead {
  /** Its header, up to the first blank. */
  readonly name: string;
  readonly sequence: string;
  /** The line of its header, from 1. */
  readonly line: number;
  readonly matches: NearMatches;
  /** Why it was not looked for, if it was not: a read may be trimmed too short for the edits allowed. */
  readonly skipped: string | undefined;
}

/** @internal A read from a repeat may lie in millions of places. */
export const DEFAULT_HITS_PER_READ = 1000;

/** @internal */
export function* mapReads(source: CorpusSource, path: string, options: NearOptions): Generator<MappedRead> {
  const { ignoreCase = true, bothStrands = true, limit = DEFAULT_HITS_PER_READ } = options;
  const finder = new NearFinder(source.index, { ...options, ignoreCase, bothStrands });
  for (const { name, sequence, line } of readFastq(checkString("the path of the reads", path))) {
    const { hits, skipped } = lookFor(finder, sequence);
    yield { name, sequence, line, matches: listNearMatches(source, hits, limit), skipped };
  }
}

/** @internal One read that cannot be looked for should not end a run over millions. */
export function lookFor(finder: NearFinder, sequence: string): { hits: Iterable<NearHit>; skipped?: string } {
  try {
    return { hits: finder.find(sequence) };
  } catch (error) {
    if (error instanceof OptionError || error instanceof LimitError) return { hits: [], skipped: error.message };
    throw error;
  }
}
