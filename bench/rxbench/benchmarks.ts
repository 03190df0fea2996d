import { usageError } from "../../ds-lib/errors.js";
import type { Benchmark } from "./benchmark.js";
import { breakdownLatency } from "./breakdown-latency.js";
import { extractLatency } from "./extract-latency.js";
import { literalLatency, regexLatency } from "./query-latency.js";
import { throughput } from "./throughput.js";

/** By their names for `-b`. The first is the default. */
export const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  "latency-regex": regexLatency,
  "latency-search": literalLatency("search"),
  "latency-count": literalLatency("count"),
  "latency-breakdown": breakdownLatency,
  "latency-extract": extractLatency,
  throughput,
};

export function findBenchmark(choice = "latency-regex"): Benchmark {
  const name = choice === "regex-latency" ? "latency-regex" : choice;
  if (Object.hasOwn(BENCHMARKS, name)) return BENCHMARKS[name];
  throw usageError(
    `unknown benchmark ${JSON.stringify(choice)}; the choices are ${Object.keys(BENCHMARKS).join(", ")}`,
  );
}
