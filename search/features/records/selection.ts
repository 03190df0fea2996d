import { countPassing } from "../../../ds-lib/count-passing.js";
import { MAX_RESULTS } from "../../../executors/limits/limits.js";
import { tooManyResults } from "../../../executors/query/match-buffer.js";

/** The starts of some records, ascending. */
export type Selection = readonly number[];

export function add(selection: number[], start: number): void {
  if (selection.push(start) > MAX_RESULTS) throw tooManyResults();
}

/** How many of the records start before `position`. */
export function rankIn(selection: Selection, position: number): number {
  return countPassing(selection.length, (at) => selection[at] < position);
}

export function intersect(first: Selection, second: Selection): Selection {
  return sift(first, second, true);
}

export function without(first: Selection, second: Selection): Selection {
  return sift(first, second, false);
}

function sift(first: Selection, second: Selection, shared: boolean): Selection {
  let next = 0;
  return first.filter((start) => {
    while (next < second.length && second[next] < start) next++;
    return (next < second.length && second[next] === start) === shared;
  });
}

export function unite(first: Selection, second: Selection): Selection {
  if (second.length === 0) return first;
  const united: number[] = [];
  let next = 0;
  for (const start of first) {
    while (second[next] < start) add(united, second[next++]);
    if (second[next] !== start) add(united, start);
  }
  while (next < second.length) add(united, second[next++]);
  return united;
}
