/** What the threads of one scan share. The text is cut into slices of whole lines, and each is scanned by one thread. */
import type { Deadline } from "../../../executors/limits/limits.js";
import type { SearchRequest } from "../../query/request.js";

/** The states of a slice. A helper frees one that it cannot finish. */
export const FREE = 0;
export const TAKEN = 1;
export const DONE = 2;

/** Room for each slice's matches. Where there are more, printing them takes longer than finding them. */
export const MATCHES_PER_SLICE = 1 << 17;

export interface ScanJob {
  /** The index, and what tells its present state from any other. */
  readonly path: string;
  readonly identity: string;
  readonly request: SearchRequest;
  /** Slice n is corpus positions [cuts[n], cuts[n + 1]). */
  readonly cuts: readonly number[];
  /** The slice that the thread that prints has reached; past the last once it wants no more. */
  readonly front: Int32Array;
  /** By slice. */
  readonly states: Int32Array;
  readonly counts: Int32Array;
  /** Slice n's matches begin at `n * MATCHES_PER_SLICE`. Pages that are never written cost nothing. */
  readonly positions: Float64Array;
  readonly lengths: Uint32Array;
}

/** A wait for a helper is this long, between looks at the deadline. After so many, the helper is taken to have died. */
const WAIT_MS = 50;
const MAX_WAITS = 1200;

type Shared = Pick<ScanJob, "states">;

export function take({ states }: Shared, slice: number): boolean {
  return Atomics.compareExchange(states, slice, FREE, TAKEN) === FREE;
}

export function finish({ states }: Shared, slice: number, done: boolean): void {
  Atomics.store(states, slice, done ? DONE : FREE);
  Atomics.notify(states, slice);
}

/** Whether the helper that has taken a slice gets it done. */
export function awaitHelper({ states }: Shared, slice: number, deadline: Deadline): boolean {
  for (let waits = 0; waits < MAX_WAITS && Atomics.wait(states, slice, TAKEN, WAIT_MS) === "timed-out"; waits++) {
    deadline.check();
  }
  return Atomics.load(states, slice) === DONE;
}

export function identityOf({ salt, end, descriptor }: { salt: number; end: number; descriptor: number }): string {
  // Format version 1 has no salt.
  return `${salt || process.getBuiltinModule("node:fs").fstatSync(descriptor).ino}-${end}`;
}
