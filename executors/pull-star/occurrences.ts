/** From hits on part of a token to occurrences of all of it, by reading the text at each. */
import type { TextIndex } from "../../ds-lib/text-index.js";
import { occursAt, shareOf, type Token } from "../factors/token.js";
import { MEMBERS } from "../kernel/layout.js";
import { Workspace } from "../kernel/workspace.js";
import type { Query } from "../query.js";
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
  const { sets } = token;
  hits.locate(keys, at);
  if (hits.to - hits.from === sets.length) return at + hits.count;
  let end = keepInside(keys, at, at + hits.count, hits.from, index.length - sets.length);

  const text = index.residentText;
  if (text === undefined) return keepByReading(query, index, token, keys, at, end);
  const { frequencies } = query.corpus.statistics;
  const unchecked: { step: number; share: number }[] = [];
  for (let step = 0; step < sets.length; step++) {
    if (step < hits.from || step >= hits.to) unchecked.push({ step, share: shareOf(sets[step], frequencies) });
  }
  const steps = unchecked.sort((a, b) => a.share - b.share).map(({ step }) => step);
  const workspace = end - at >= MIN_KERNEL_HITS ? Workspace.holding(text) : undefined;
  if (workspace !== undefined) return keepInKernel(workspace, text.byteOffset, token, steps, keys, at, end);
  for (let next = 0; next < steps.length && end > at; next++) {
    end = keepWhere(text, steps[next], sets[steps[next]].table, keys, at, end);
  }
  return end;
}

/** As `keepWhere` for each of `steps`, over the text at `address`. */
function keepInKernel(
  workspace: Workspace,
  address: number,
  { sets }: Token,
  steps: readonly number[],
  keys: Uint32Array,
  from: number,
  to: number,
): number {
  let kept = from;
  for (let at = from; at < to; at += KERNEL_BLOCK) {
    let count = Math.min(KERNEL_BLOCK, to - at);
    workspace.keys.set(keys.subarray(at, at + count));
    for (let next = 0; next < steps.length && count > 0; next++) {
      workspace.bytes.set(sets[steps[next]].table, MEMBERS);
      count = workspace.check.keepMembers(count, address + steps[next]);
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

/** No read depends on an earlier one and nothing branches on them, so their cache misses overlap. */
function keepWhere(
  text: Uint8Array,
  offset: number,
  table: Uint8Array,
  keys: Uint32Array,
  from: number,
  to: number,
): number {
  let kept = from;
  for (let at = from; at < to; at++) {
    const start = keys[at] | 0;
    keys[kept] = start;
    kept = (kept + table[text[(start + offset) | 0]]) | 0;
  }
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
