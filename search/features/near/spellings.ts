/** Looks up a seed whose letters each accept several bytes, as under `ignoreCase` in a soft-masked genome. */
import type { Cursor, CursorIndex } from "../../../ds-lib/text-index/text-index.js";
import type { Letter } from "./needle.js";

/** Checking this many false hits costs less than the steps that would rule them out. */
const FEW_HITS = 3;
/** With more spellings at once the seed is vague at this end, and the planner will find a better place to start. */
const MAX_SPELLINGS = 128;
const ASCII = Uint8Array.from({ length: 0x80 }, (_, byte) => byte);

/** The spellings that occur of a piece of a seed. Each occurrence of the seed holds one, `lead` bytes after its start. */
interface Spellings {
  readonly ranges: readonly Cursor[];
  readonly count: number;
  readonly lead: number;
  /** Cursor steps taken. */
  readonly steps: number;
}

/** Undefined if the seed is not ASCII, or has too many. */
export function spellingsOf(cursors: CursorIndex, seed: readonly Letter[]): Spellings | undefined {
  if (seed.some(({ width }) => width > 1)) return undefined;
  const leftward = cursors.direction === "left";
  let ranges = [cursors.root()];
  let [count, taken, steps] = [Infinity, 0, 0];
  for (; taken < seed.length && count > FEW_HITS; taken++) {
    if (ranges.length > MAX_SPELLINGS) return undefined;
    const { codes } = seed[leftward ? seed.length - 1 - taken : taken];
    const longer: Cursor[] = [];
    count = 0;
    for (const range of ranges) {
      for (const code of codes) {
        const next = cursors.extend(range, ASCII, code, code + 1);
        if (next === undefined) continue;
        longer.push(next);
        count += next.end - next.start;
      }
    }
    steps += ranges.length * codes.length;
    ranges = longer;
  }
  return { ranges, count, lead: leftward ? seed.length - taken : 0, steps };
}

/** Where the pieces start in the segment. */
export function locateSpellings(cursors: CursorIndex, { ranges, count }: Spellings): Uint32Array {
  const positions = new Uint32Array(count);
  let at = 0;
  for (const { start, end } of ranges) {
    cursors.locateRanks(start, end, positions, at);
    at += end - start;
  }
  return positions;
}
