import { isContinuation } from "../../ds-lib/corpus/special-bytes.js";
import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { Node } from "../lowering/byte-tree.js";
import type { Budget } from "./budget.js";
import type { OperatorOf } from "./operators.js";
import { ordered } from "./span-order.js";
import { type Direction, RIGHT, Spans } from "./spans.js";

const NOWHERE = -1;
const MAX_CHARACTER_BYTES = 4;

/** Grows spans over the characters of one class, by reading the text next to them. */
export class ClassReader {
  private readonly table: Uint8Array;
  private readonly wide: Node | undefined;
  /** From an edge to the byte beyond it. */
  private readonly beyond: number;
  /** The last run that was read: from `runFrom`, in the direction of growth, to its end. */
  private runFrom = NOWHERE;
  private runEnd = NOWHERE;

  constructor(
    { set, wide }: OperatorOf<"class">,
    private readonly direction: Direction,
    private readonly window: TextWindow,
    private readonly budget: Budget,
  ) {
    this.table = set.table;
    this.wide = wide;
    this.beyond = direction === RIGHT ? 0 : -1;
  }

  /** Each span followed by exactly `times` characters. */
  exactly(spans: Spans, times: number): Spans {
    if (times === 0) return spans;
    const { direction, budget } = this;
    const { anchors, lengths, count } = spans;
    const result = new Spans(count);
    for (let at = 0; at < count; at++) {
      let edge = anchors[at] + direction * lengths[at];
      let taken = 0;
      for (; taken < times && edge !== NOWHERE; taken++) edge = this.step(edge);
      if (edge !== NOWHERE) result.push(anchors[at], direction * (edge - anchors[at]));
      budget.spend(taken);
    }
    return ordered(result, budget);
  }

  /** Each span followed by none to `most` characters. */
  upTo(spans: Spans, most: number): Spans {
    if (most === 0) return spans;
    const { direction, budget } = this;
    const { anchors, lengths, count } = spans;
    const result = new Spans(count);
    let longest = -1;
    for (let at = 0; at < count; at++) {
      const anchor = anchors[at];
      if (at > 0 && anchor !== anchors[at - 1]) longest = -1;
      // A shorter span with this anchor has run past this one's edge, and on to the end of the run.
      if (most === Infinity && lengths[at] <= longest) continue;
      let edge = anchor + direction * lengths[at];
      for (let taken = 0; edge !== NOWHERE; edge = taken++ < most ? this.step(edge) : NOWHERE) {
        budget.spend(1);
        if (direction * (edge - anchor) <= longest) continue;
        longest = direction * (edge - anchor);
        result.push(anchor, longest);
      }
    }
    return result;
  }

  /** Where the run of characters from `edge` on ends. Edges that share a run read it once. */
  reach(edge: number): number {
    const { direction, runFrom, runEnd } = this;
    if (direction * (edge - runFrom) >= 0 && direction * (runEnd - edge) >= 0) return runEnd;
    let end = edge;
    for (let next = this.step(end); next !== NOWHERE; next = this.step(end)) {
      this.budget.spend(1);
      end = next === runFrom ? runEnd : next;
    }
    this.runFrom = edge;
    this.runEnd = end;
    return end;
  }

  /** The edge after one more character, or NOWHERE. */
  private step(edge: number): number {
    const { window, wide } = this;
    const byte = window.byteAt(edge + this.beyond);
    if (this.table[byte] === 0) return NOWHERE;
    if (byte < 0x80 || wide === undefined) return edge + this.direction;
    if (this.direction === RIGHT) return endOfCharacter(wide, window, edge);
    let start = edge - 1;
    while (edge - start < MAX_CHARACTER_BYTES && isContinuation(window.byteAt(start))) start--;
    return endOfCharacter(wide, window, start) === edge ? start : NOWHERE;
  }
}

/** Where the match of a class's spelling at `start` ends, or NOWHERE. Its options begin with different bytes. */
function endOfCharacter(spelling: Node, window: TextWindow, start: number): number {
  if (spelling.kind === "byte") return spelling.set.has(window.byteAt(start)) ? start + 1 : NOWHERE;
  if (spelling.kind === "concat") {
    return spelling.items.reduce((at, item) => (at === NOWHERE ? at : endOfCharacter(item, window, at)), start);
  }
  for (const option of spelling.kind === "union" ? spelling.options : []) {
    const end = endOfCharacter(option, window, start);
    if (end !== NOWHERE) return end;
  }
  return NOWHERE;
}
