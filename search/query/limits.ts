/** The checks that the service's client and aggregator make too. They load without the engine. */
import { checkInteger, usageError } from "../../ds-lib/errors.js";

/** Undefined for no limit. */
export function checkLimit(limit: number | undefined): number | undefined {
  return limit == null || limit === Infinity ? undefined : checkInteger("limit", limit, 0);
}

export function checkTimeout<Timeout extends number | undefined>(timeoutMs: Timeout): Timeout {
  if (timeoutMs === undefined || (typeof timeoutMs === "number" && timeoutMs >= 0)) return timeoutMs;
  throw usageError(`timeoutMs must be a number of at least 0, not ${String(timeoutMs)}`);
}
