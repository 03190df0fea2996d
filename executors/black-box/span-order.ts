/**
 * Restores the order of a list of spans. Operators leave theirs nearly sorted, or as a few sorted runs, so this is a
 * merge sort that moves only the spans where two halves overlap: linear on such lists.
 */
import type { Budget } from "./budget.js";
import { type Direction, Spans } from "./spans.js";

const INSERTION_SPANS = 16;

/** Sorts `spans` and drops its duplicates, in place. */
export function ordered(spans: Spans, budget: Budget): Spans {
  const { anchors, lengths, count } = spans;
  let sorted = 1;
  while (sorted < count && precedes(spans, sorted - 1, anchors[sorted], lengths[sorted])) sorted++;
  if (sorted >= count) return spans;
  sort(spans, 0, count, new Spans(0), budget);
  let kept = 1;
  for (let at = 1; at < count; at++) {
    if (anchors[at] === anchors[kept - 1] && lengths[at] === lengths[kept - 1]) continue;
    anchors[kept] = anchors[at];
    lengths[kept++] = lengths[at];
  }
  spans.count = kept;
  return spans;
}

/** The same stretches, which grew in `direction`, anchored at their other ends. */
export function turned(spans: Spans, direction: Direction, budget: Budget): Spans {
  const result = new Spans(spans.count).append(spans);
  const { anchors, lengths, count } = result;
  for (let at = 0; at < count; at++) anchors[at] += direction * lengths[at];
  return ordered(result, budget);
}

function precedes({ anchors, lengths }: Spans, at: number, anchor: number, length: number): boolean {
  return anchors[at] < anchor || (anchors[at] === anchor && lengths[at] < length);
}

function sort(spans: Spans, from: number, to: number, spare: Spans, budget: Budget): void {
  if (to - from <= INSERTION_SPANS) {
    insertionSort(spans, from, to);
    return;
  }
  const middle = (from + to) >>> 1;
  sort(spans, from, middle, spare, budget);
  sort(spans, middle, to, spare, budget);
  const { anchors, lengths } = spans;
  let target = middle;
  while (target > from && !precedes(spans, target - 1, anchors[middle], lengths[middle])) target--;
  spare.count = 0;
  for (let at = target; at < middle; at++) spare.push(anchors[at], lengths[at]);
  for (let left = 0, right = middle; left < spare.count; target++) {
    if (right < to && precedes(spans, right, spare.anchors[left], spare.lengths[left])) {
      anchors[target] = anchors[right];
      lengths[target] = lengths[right++];
    } else {
      anchors[target] = spare.anchors[left];
      lengths[target] = spare.lengths[left++];
    }
  }
  budget.spend(2 * (target - middle + spare.count));
}

function insertionSort({ anchors, lengths }: Spans, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const anchor = anchors[next];
    const length = lengths[next];
    let at = next;
    for (; at > from && (anchors[at - 1] > anchor || (anchors[at - 1] === anchor && lengths[at - 1] > length)); at--) {
      anchors[at] = anchors[at - 1];
      lengths[at] = lengths[at - 1];
    }
    anchors[at] = anchor;
    lengths[at] = length;
  }
}
