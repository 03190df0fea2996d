import type { Tuning } from "../backend-data.js";
import { checkInteger, OptionError } from "../errors.js";
import type { Backend } from "../text-index/text-index.js";
import { compressedSuffixArray } from "./csa/compressed-suffix-array.js";
import { compressedSuffixTree } from "./cst/compressed-suffix-tree.js";
import { kgramIndex } from "./kgram/kgram-index.js";
import { runLengthIndex } from "./runs/run-length-index.js";
import { suffixArray } from "./sa/suffix-array.js";
import { lcpSuffixArray } from "./sa-lcp/lcp-suffix-array.js";
import { blockSketch } from "./sketch/sketch-index.js";
import { suffixTree } from "./st/suffix-tree.js";

/** Every back end, in the order of their numbers. */
export const BACKENDS: readonly Backend[] = [
  suffixTree,
  compressedSuffixTree,
  suffixArray,
  lcpSuffixArray,
  kgramIndex,
  compressedSuffixArray,
  blockSketch,
  runLengthIndex,
];

export const DEFAULT_BACKEND = suffixArray;

/** The back end with this name or number. */
export function findBackend(choice: string | number): Backend {
  const found = BACKENDS.find(({ id, name }) => name === choice || String(id) === String(choice));
  if (found !== undefined) return found;
  const choices = BACKENDS.map(({ id, name }) => `${id} (${name})`).join(", ");
  throw new OptionError("INVALID_OPTION", `unknown back end ${JSON.stringify(choice)}; the choices are ${choices}`);
}

const TUNING_RANGES = {
  k: { label: "the gram length k", min: 1, max: 8 },
  sampleRate: { label: "the sample rate", min: 1, max: 1024 },
} as const;

/** Whether those of a segment's numbers that are settings could have been chosen. */
export function hasSoundTuning(numbers: Readonly<Record<string, number>>): boolean {
  return Object.entries(TUNING_RANGES).every(([key, { min, max }]) => {
    const value = numbers[key] ?? min;
    return Number.isInteger(value) && value >= min && value <= max;
  });
}

/** The back end's defaults, overridden by `chosen`. A setting that the back end would ignore is refused. */
export function resolveTuning(backend: Backend, chosen: Tuning): Tuning {
  const tuning = { ...backend.defaults };
  for (const key of ["k", "sampleRate"] as const) {
    if (chosen[key] === undefined) continue;
    const { label, min, max } = TUNING_RANGES[key];
    if (!(key in backend.defaults)) {
      const users = BACKENDS.filter(({ defaults }) => key in defaults).map(({ name }) => name);
      throw new OptionError("INVALID_OPTION", `${label} applies to ${users.join(" and ")}, not to ${backend.name}`);
    }
    tuning[key] = checkInteger(label, chosen[key], min, max);
  }
  return tuning;
}
