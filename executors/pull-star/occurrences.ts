/** From hits on part of a token to occurrences of all of it, by reading the text at each. */
import type { TextIndex } from "../../ds-lib/text-index/text-index.js";
import { occursAt, type Token } from "../factors/token.js";
import { MEMBERS } from "../kernel/layout.js";
import { Workspace } from "../kernel/workspace.js";
import type { Query } from "../query/query.js";
import type { Hits } from "./lookup.js";

/** Hits handled between looks at the clock, where reading the text is slow. */
const READS_PER_CHECK = 256;
const MIN_KERNEL_HITS = 32;
/** So few hits that their text is still in the cache for the next step. */
const KERNEL_BLOCK = 1024;

/**
 * Locates `hits` into `keys` from `at` on, and keeps the start of each occurrence of `token` that lies wholly in the
 * segment. Returns the end of those kept.
 */
export function locateToken(
  query: Query,
  index: TextIndex,
  token: Token,
  hits: Hits,
  keys: Uint32Array,
  at: number,
): number {
  const text = index.residentText;
  const whole = hits.to - hits.from === token.sets.length;
  const workspace = text !== undefined && !whole && hits.count >= MIN_KERNEL_HITS ? Workspace.holding(text) : undefined;
  if (text !== undefined && workspace !== undefined) {
    const steps = stepsByRarity(token, hits, query.corpus.statistics.frequencies);
    return keepInKernel(workspace, text, token, hits, steps, keys, at);
  }
  const end = locateHits(index, token, hits, keys, at);
  if (whole) return end;
  return text === undefined
    ? keepByReading(query, index, token, keys, at, end)
    : keepOccurring(text, token, keys, at, end);
}

/** As `locateToken`, without reading the text: it keeps every place where the token may start. */
export function locateHits(index: TextIndex, { sets }: Token, hits: Hits, keys: Uint32Array, at: number): number {
  hits.locate(keys, at);
  if (hits.to - hits.from === sets.length) return at + hits.count;
  return keepInside(keys, at, at + hits.count, hits.from, index.length - sets.length);
}

/** The steps of `token` that `hits` do not vouch for, the most selective first. */
function stepsByRarity({ sets }: Token, { from, to }: Hits, frequencies: Float64Array): number[] {
  const steps: number[] = [];
  for (let step = 0; step < sets.length; step++) {
    if (step >= from && step < to) continue;
    const share = sets[step].shareIn(frequencies);
    let place = steps.length;
    for (; place > 0 && sets[steps[place - 1]].shareIn(frequencies) > share; place--) steps[place] = steps[place - 1];
    steps[place] = step;
  }
  return steps;
}

/** As `locateToken`, a step at a time, for text in a workspace. */
function keepInKernel(
  workspace: Workspace,
  text: Uint8Array,
  { sets }: Token,
  hits: Hits,
  steps: readonly number[],
  keys: Uint32Array,
  from: number,
): number {
  hits.locate(keys, from);
  let kept = from;
  for (let at = from, to = from + hits.count; at < to; at += KERNEL_BLOCK) {
    let count = Math.min(KERNEL_BLOCK, to - at);
    workspace.keys.set(keys.subarray(at, at + count));
    count = workspace.check.keepInside(count, hits.from, text.length - sets.length);
    for (let next = 0; next < steps.length && count > 0; next++) {
      workspace.bytes.set(sets[steps[next]].table, MEMBERS);
      count = workspace.check.keepMembers(count, text.byteOffset + steps[next]);
    }
    if (count > 0) keys.set(workspace.keys.subarray(0, count), kept);
    kept += count;
  }
  return kept;
}

function keepInside(keys: Uint32Array, from: number, to: number, shift: number, lastStart: number): number {
  let kept = from;
  for (let at = from; at < to; at++) {
    const start = (keys[at] - shift) | 0;
    if (start >= 0 && start <= lastStart) keys[kept++] = start;
  }
  return kept;
}

function keepOccurring(text: Uint8Array, token: Token, keys: Uint32Array, from: number, to: number): number {
  let kept = from;
  for (let at = from; at < to; at++) if (occursAt(token, text, keys[at])) keys[kept++] = keys[at];
  return kept;
}

function keepByReading(
  query: Query,
  index: TextIndex,
  token: Token,
  keys: Uint32Array,
  from: number,
  to: number,
): number {
  const bytes = new Uint8Array(token.sets.length);
  let kept = from;
  for (let at = from; at < to; at++) {
    if ((at - from) % READS_PER_CHECK === 0) {
      query.deadline.check();
      index.prefetch?.(keys.subarray(at, Math.min(to, at + READS_PER_CHECK)), 0, bytes.length);
    }
    index.read(keys[at], keys[at] + bytes.length, bytes, 0);
    if (occursAt(token, bytes, 0)) keys[kept++] = keys[at];
  }
  return kept;
}
