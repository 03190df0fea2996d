import type { Budget } from "./budget.js";
import type { ClassReader } from "./class-reader.js";
import { ordered } from "./span-order.js";
import { type Direction, Spans } from "./spans.js";

/** An operator's list, for joining. Each span meets its neighbour at `anchor + shift`. */
export interface Operand {
  readonly spans: Spans;
  readonly shift: number;
}

/**
 * Concatenation: each span followed by each of `operand` that touches its edge. With a `gap` it is the wildcard
 * operator, and any run of that class may lie between the two.
 */
export function join(spans: Spans, operand: Operand, direction: Direction, budget: Budget, gap?: ClassReader): Spans {
  const { anchors, lengths, count } = spans;
  const { spans: others, shift } = operand;
  const result = new Spans(count);
  if (others.count === 0) return result;
  let first = 0;
  let reach = 0;
  for (let at = 0; at < count; at++) {
    const anchor = anchors[at];
    const edge = anchor + direction * lengths[at];
    // A shorter span with this anchor has reached over this one's edge, and found all that this one would.
    if (at > 0 && anchor === anchors[at - 1] && direction * (reach - edge) >= 0) continue;
    reach = gap === undefined ? edge : gap.reach(edge);
    first = others.seek(Math.min(edge, reach) - shift, first);
    const last = Math.max(edge, reach) - shift;
    let next = first;
    for (; next < others.count && others.anchors[next] <= last; next++) {
      result.push(anchor, direction * (others.anchors[next] + shift - anchor) + others.lengths[next]);
    }
    budget.spend(1 + next - first);
  }
  return ordered(result, budget);
}
