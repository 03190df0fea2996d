import { checkInteger } from "../../ds-lib/errors.js";

/** Results up to a limit. */
export interface Listing<Item> {
  readonly items: readonly Item[];
  /** Whether there are more than `limit` let through. */
  readonly truncated: boolean;
}

/** A string, and how often it occurs. */
export interface TextCount {
  readonly text: string;
  readonly count: number;
}

/** @internal The option `limit`, which may be Infinity. */
export function resolveLimit(limit: number | undefined, fallback: number): number {
  const chosen = limit ?? fallback;
  return chosen === Infinity ? chosen : checkInteger("limit", chosen, 0);
}
