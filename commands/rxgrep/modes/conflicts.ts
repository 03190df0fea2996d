import { usageError } from "../../../ds-lib/errors.js";
import type { Job } from "../job.js";

type FlagName = keyof Job["flags"];

export const CONTEXT_FLAGS = ["after-context", "before-context", "context"] as const;
export const RECORD_FLAGS = ["and", "not", "record", "skip"] as const;
/** These are about selecting and printing lines, which a mode with an output of its own does not do. */
export const LINE_FLAGS = [
  ...RECORD_FLAGS,
  "invert-match",
  "max-count",
  "count",
  "count-matches",
  "files-with-matches",
  "files-without-match",
  "quiet",
  "vimgrep",
  "stats",
  "explain",
] as const;

/** Refuses any of `others` beside any of `these`, which is better than leaving one without effect. */
export function refuseTogether({ flags }: Job, these: readonly FlagName[], others: readonly FlagName[]): void {
  const [one, other] = [these, others].map((names) => names.find((name) => name in flags));
  if (one && other) throw usageError(`--${one} cannot be used with --${other}; leave one out`);
}
