/** Gives the bitmaps and steps of a program their addresses in a workspace. */
import * as walk from "../kernel/walk-layout.js";
import { type BitmapProgram, ONES, type Rest } from "./bitmap-program.js";
import { ALL_ONES, BITMAP_BYTES, BITMAPS, PROGRAM } from "./chunks.js";

/** The bits that a walk reads at once. */
const SEEK_BITS = 56;

export interface BitmapLayout {
  /** By bitmap. Those that are not needed at the same time share an address, which keeps them in the cache. */
  readonly addresses: readonly number[];
  readonly slots: number;
  /** What goes to PROGRAM: a step that holds the start, and then the others. */
  readonly steps: Int32Array;
}

export function layOut(program: BitmapProgram): BitmapLayout {
  const { passes, steps, start } = program;
  const lastUse: number[] = [];
  passes.forEach(({ first, second }, number) => {
    lastUse[first] = number;
    lastUse[second] = number;
  });
  for (const bitmap of [ONES, start.bitmap, ...steps.flatMap(({ bitmap, run }) => [bitmap, run ?? ONES])])
    lastUse[bitmap] = Infinity;
  const addresses = [ALL_ONES];
  const free: number[] = [];
  let slots = 0;
  passes.forEach(({ first, second }, number) => {
    addresses.push(free.pop() ?? BITMAPS + slots++ * BITMAP_BYTES);
    for (const used of new Set([first, second])) if (lastUse[used] === number) free.push(addresses[used]);
  });
  return { addresses, slots, steps: encodeSteps(program, addresses) };
}

function encodeSteps({ steps, start }: BitmapProgram, addresses: readonly number[]): Int32Array {
  const words = new Int32Array(((steps.length + 1) * walk.STEP_BYTES) >> 2);
  const addressOf = ({ step }: Rest): number => (step ? PROGRAM + (steps.indexOf(step) + 1) * walk.STEP_BYTES : 0);
  const entry: (typeof steps)[number] = { kind: walk.SEEK, bitmap: start.bitmap, next: start };
  [entry, ...steps].forEach(({ kind, bitmap, next, other = next, stride = 1, flip, run = ONES, most }, number) => {
    const first = (number * walk.STEP_BYTES) >> 2;
    const set = (field: number, value: number): void => {
      words[first + (field >> 2)] = value;
    };
    const reach = SEEK_BITS - (SEEK_BITS % stride);
    set(walk.STEP_KIND, kind);
    set(walk.STEP_BITMAP, addresses[bitmap]);
    set(walk.STEP_NEXT, addressOf(next));
    set(walk.STEP_ADVANCE, next.advance);
    set(walk.STEP_OTHER, addressOf(other));
    set(walk.STEP_OTHER_ADVANCE, other.advance);
    set(walk.STEP_RUN, addresses[run]);
    set(walk.STEP_FLIP, flip ? -1 : 0);
    set(walk.STEP_REACH, most ?? reach);
    for (let bit = 0; bit < reach; bit += stride) words[first + (walk.STEP_MASK >> 2) + (bit >> 5)] |= 1 << bit;
  });
  return words;
}
