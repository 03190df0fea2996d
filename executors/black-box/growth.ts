import type { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { contextAt, holds, needsLetters } from "../lowering/contexts.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import type { Budget } from "./budget.js";
import { ClassReader } from "./class-reader.js";
import { join, type Operand } from "./join.js";
import type { Operator, OperatorOf } from "./operators.js";
import { ordered } from "./span-order.js";
import { SpanSet } from "./span-set.js";
import { type Direction, RIGHT, Spans } from "./spans.js";

/** What making a list costs, however short it is, in the budget's steps. */
const STEPS_PER_LIST = 100;

/** Concatenates lists of spans with operators, on one side. */
export class Growth {
  private readonly readers = new Map<Operator, ClassReader>();

  constructor(
    private readonly direction: Direction,
    private readonly operandOf: (listed: Operator) => Operand,
    private readonly window: TextWindow,
    private readonly budget: Budget,
  ) {}

  /** Each span with a match of all `parts`, which are in the pattern's order, next to it. */
  over(spans: Spans, parts: readonly Operator[]): Spans {
    const steps = this.direction === RIGHT ? parts : parts.toReversed();
    let result = spans;
    for (let at = 0; at < steps.length && result.count > 0; at++) {
      const step = steps[at];
      if (isWildcard(step) && steps[at + 1]?.listed) {
        const gap = this.readerOf(step.body);
        result = join(gap.exactly(result, step.min), this.operandOf(steps[++at]), this.direction, this.budget, gap);
      } else result = this.overOne(result, step);
    }
    return result;
  }

  private overOne(spans: Spans, operator: Operator): Spans {
    const { direction, budget } = this;
    budget.spend(STEPS_PER_LIST);
    if (operator.kind === "repeat") return this.overRepeat(spans, operator);
    if (operator.kind === "literal" || operator.listed) return join(spans, this.operandOf(operator), direction, budget);
    switch (operator.kind) {
      case "class":
        return this.readerOf(operator).exactly(spans, 1);
      case "assert":
        return this.where(spans, operator.assertion);
      case "concat":
        return this.over(spans, operator.parts);
      case "union": {
        const result = new Spans(0);
        for (const option of operator.parts) result.append(this.overOne(spans, option));
        return ordered(result, budget);
      }
    }
  }

  private overRepeat(spans: Spans, { body, min, max }: OperatorOf<"repeat">): Spans {
    if (body.kind === "class") {
      const reader = this.readerOf(body);
      return reader.upTo(reader.exactly(spans, min), max - min);
    }
    let latest = spans;
    for (let round = 0; round < min && latest.count > 0; round++) latest = this.overOne(latest, body);
    if (max === min) return latest;
    // A span is first reached in the fewest rounds, so only new ones need another.
    const reached = new SpanSet();
    reached.addAll(latest);
    for (let round = min; round < max && latest.count > 0; round++) {
      latest = reached.addAll(this.overOne(latest, body));
      this.budget.spend(STEPS_PER_LIST + latest.count);
    }
    return ordered(reached.spans, this.budget);
  }

  private where({ anchors, lengths, count }: Spans, assertion: Assertion): Spans {
    const { window, direction, budget } = this;
    const letters = needsLetters(assertion);
    const result = new Spans(count);
    for (let at = 0; at < count; at++) {
      const edge = anchors[at] + direction * lengths[at];
      if (holds(assertion, contextAt(window, edge - 1, letters), contextAt(window, edge, letters))) {
        result.push(anchors[at], lengths[at]);
      }
      budget.spend(1);
    }
    return result;
  }

  private readerOf(operator: OperatorOf<"class">): ClassReader {
    const reader = this.readers.get(operator) ?? new ClassReader(operator, this.direction, this.window, this.budget);
    this.readers.set(operator, reader);
    return reader;
  }
}

/** Any number of characters of a class, such as `.*`. */
export function isWildcard(operator: Operator): operator is OperatorOf<"repeat"> & { body: OperatorOf<"class"> } {
  return operator.kind === "repeat" && operator.body.kind === "class" && operator.max === Infinity;
}
