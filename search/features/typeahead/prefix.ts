import { isLineEnd } from "../../../ds-lib/corpus/special-bytes.js";
import type { Deadline } from "../../../executors/limits/limits.js";
import { isWordCharacter } from "../../corpus/characters.js";
import type { Listing, TextCount } from "../listing.js";

/** A string that is being typed, counted everywhere or only where no word character precedes it. */
export interface Prefix {
  /** 0 for the empty string. */
  readonly count: number;
  narrow(more: string, deadline: Deadline): Prefix;
  /** The most frequent, and equally frequent ones in byte order. */
  continuations(unit: ContinuationUnit, limit: number, deadline: Deadline): Listing<TextCount>;
}

export const CONTINUATION_UNITS = ["character", "word", "line"] as const;
export type ContinuationUnit = (typeof CONTINUATION_UNITS)[number];

/** Whether a continuation takes in the character with this code. */
export const GOES_ON: Readonly<Record<ContinuationUnit, (code: number) => boolean>> = {
  character: () => true,
  word: isWordCharacter,
  line: (code) => !isLineEnd(code),
};

/** A continuation stops after this many characters, even inside a word or a line. */
export function roomOf(unit: ContinuationUnit): number {
  return unit === "character" ? 1 : 200;
}
