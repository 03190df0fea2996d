import { LimitError } from "../../../ds-lib/errors.js";
import { sortSuffixes } from "../../../ds-lib/suffix-sort/suffix-sort.js";
import type { Deadline } from "../../../executors/limits/limits.js";
import { END, type Tokens } from "./tokens.js";

/** The sort takes ten times this of WebAssembly memory. */
const MAX_CODE_BYTES = 200 << 20;

/** The suffixes that start at a unit, sorted, each named by its first symbol's index. */
export interface UnitSuffixes {
  readonly suffixes: Uint32Array;
  /** By a suffix's name: the units that it shares with the one before it in order. */
  readonly shared: Uint32Array;
}

export function sortUnitSuffixes(tokens: Tokens, deadline: Deadline): UnitSuffixes {
  const { symbols, stride } = tokens;
  const size = symbols.reduce((sum, symbol) => sum + codeLength(symbol), 0);
  if (size > MAX_CODE_BYTES) throw tooMuchText();
  // Seven bits a byte, with the top bit set on all but the last. No code starts another, so suffixes that share
  // symbols sort together.
  const code = new Uint8Array(size);
  const nameAt = new Uint32Array(size);
  for (let index = 0, at = 0; index < symbols.length; index++) {
    if (index % stride === 0) nameAt[at] = index + 1;
    let rest = symbols[index];
    for (; rest >= 0x80; rest >>>= 7) code[at++] = rest | 0x80;
    code[at++] = rest;
  }
  deadline.check();
  const sorted = sortSuffixes(code);
  deadline.check();
  let count = 0;
  for (let rank = 0; rank < size; rank++) {
    const name = nameAt[sorted[rank]];
    sorted[count] = name - 1;
    count += Math.min(name, 1);
  }
  const suffixes = sorted.subarray(0, count);
  return { suffixes, shared: sharedUnits(tokens, suffixes, nameAt) };
}

export function tooMuchText(): LimitError {
  const limit = "the limit is 256 MiB of ordinary text by words, and 128 MiB by characters";
  return new LimitError("OUT_OF_MEMORY", `too much text to find repeats in at once: ${limit}; choose fewer documents`);
}

function codeLength(symbol: number): number {
  return Math.ceil((32 - Math.clz32(symbol | 1)) / 7);
}

/** The permuted LCP array, as in ds-lib/suffix-sort/lcp.ts, but by units and never past a document's end. */
function sharedUnits({ symbols, stride }: Tokens, suffixes: Uint32Array, target: Uint32Array): Uint32Array {
  // The first suffix follows the last END, with which it shares nothing.
  for (let rank = 0; rank < suffixes.length; rank++)
    target[suffixes[rank]] = rank === 0 ? symbols.length - 1 : suffixes[rank - 1];
  for (let name = 0, same = 0; name < symbols.length; name += stride) {
    const other = target[name];
    while (symbols[name + same] === symbols[other + same] && symbols[name + same] !== END) same++;
    // The last word counts even if the gaps after it differ.
    target[name] = Math.ceil(same / stride);
    same = Math.max(0, same - stride);
  }
  return target;
}
