import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import type { Query } from "../query/query.js";
import { Budget } from "./budget.js";
import { Growth } from "./growth.js";
import type { Operand } from "./join.js";
import { Leaves } from "./leaves.js";
import { firstLeaves, type Operator, operatorTree, repeated } from "./operators.js";
import { ordered, turned } from "./span-order.js";
import { LEFT, RIGHT, Spans } from "./spans.js";

/** Spans that go through a concatenation together: few enough that the lists between its parts stay in the cache. */
const BATCH = 4096;

/** Works out an operator tree from its leaves up. */
export class Evaluator {
  readonly leaves: Leaves;
  private readonly budget: Budget;
  private readonly rightward: Growth;
  private readonly leftward: Growth;
  private readonly byStart = new Map<Operator, Spans>();
  private readonly byEnd = new Map<Operator, Spans>();

  constructor(query: Query) {
    const window = new TextWindow(query.corpus);
    const budget = new Budget(query);
    this.leaves = new Leaves(query);
    this.budget = budget;
    this.rightward = new Growth(RIGHT, (listed) => this.rightOperand(listed), window, budget);
    this.leftward = new Growth(LEFT, (listed) => this.leftOperand(listed), window, budget);
  }

  /** Every non-empty match of `operator`, anchored at its start. */
  matches(operator: Operator): Spans {
    const known = this.byStart.get(operator);
    if (known !== undefined) return known;
    if (operator.kind === "union") return this.union(operator.parts);
    if (operator.node.minLength === 0 || operator.kind === "assert") return this.nonEmptyMatches(operator);
    switch (operator.kind) {
      case "literal":
        return this.leaves.locate(operator);
      case "class":
        return operator.wide === undefined ? this.leaves.locate(operator) : this.matches(operatorTree(operator.wide));
      case "repeat":
        return this.concatenation([operator]);
      case "concat":
        return this.concatenation(operator.parts);
    }
  }

  /** The part whose list a concatenation starts from: the rarest that has a literal or, failing that, the rarest. */
  seedOf(parts: readonly Operator[]): number {
    const listed = parts.some((part) => part.listed);
    const sizes = parts.map((part) => (part.listed === listed && part.node.minLength > 0 ? this.size(part) : Infinity));
    return sizes.reduce((best, size, at) => (size < sizes[best] ? at : best), 0);
  }

  /** About how long the list is that `operator`, which matches no empty string, starts from. */
  private size(operator: Operator): number {
    switch (operator.kind) {
      case "literal":
      case "class":
        return this.leaves.estimate(operator);
      case "assert":
        return Infinity;
      case "repeat":
        return this.size(operator.body);
      case "union":
        return operator.parts.reduce((sum, option) => sum + this.size(option), 0);
      case "concat":
        return operator.parts.reduce(
          (least, part) => (part.node.minLength > 0 ? Math.min(least, this.size(part)) : least),
          Infinity,
        );
    }
  }

  private union(options: readonly Operator[]): Spans {
    const result = new Spans(0);
    for (const option of new Set(options)) result.append(this.matches(option));
    return ordered(result, this.budget);
  }

  private concatenation(parts: readonly Operator[]): Spans {
    const { rightward, leftward, budget } = this;
    const at = this.seedOf(parts);
    const before = parts.slice(0, at);
    const after = parts.slice(at + 1);
    let seed = parts[at];
    for (; seed.kind === "repeat"; seed = seed.body) after.unshift(repeated(seed.body, seed.min - 1, seed.max - 1));
    const growLeft = (spans: Spans): Spans =>
      before.length === 0 ? spans : turned(leftward.over(turned(spans, RIGHT, budget), before), LEFT, budget);
    // A bounded side mostly shortens the list, and an unbounded one lengthens it.
    const leftFirst = before.every(({ node }) => node.maxLength < Infinity);
    return this.inBatches(this.rightOperand(seed).spans, (batch) =>
      leftFirst ? rightward.over(growLeft(batch), after) : growLeft(rightward.over(batch, after)),
    );
  }

  /** With no required part to start from, matches are grown from wherever a first leaf occurs. */
  private nonEmptyMatches(operator: Operator): Spans {
    return this.inBatches(this.union(firstLeaves(operator)), (batch) => {
      batch.lengths.fill(0);
      const { anchors, lengths, count } = this.rightward.over(ordered(batch, this.budget), [operator]);
      const result = new Spans(count);
      for (let at = 0; at < count; at++) if (lengths[at] > 0) result.push(anchors[at], lengths[at]);
      return result;
    });
  }

  private inBatches(seeds: Spans, grow: (batch: Spans) => Spans): Spans {
    const result = new Spans(0);
    for (let from = 0; from < seeds.count; from += BATCH) {
      result.append(grow(new Spans(0).append(seeds, from, Math.min(seeds.count, from + BATCH))));
    }
    return ordered(result, this.budget);
  }

  private rightOperand(operator: Operator): Operand {
    return { spans: this.kept(this.byStart, operator, () => this.matches(operator)), shift: 0 };
  }

  private leftOperand(operator: Operator): Operand {
    const { minLength, maxLength } = operator.node;
    // Matches of one length are in the same order by their ends.
    if (minLength === maxLength) return { spans: this.rightOperand(operator).spans, shift: minLength };
    return {
      spans: this.kept(this.byEnd, operator, () => turned(this.matches(operator), RIGHT, this.budget)),
      shift: 0,
    };
  }

  private kept(lists: Map<Operator, Spans>, operator: Operator, make: () => Spans): Spans {
    let spans = lists.get(operator);
    if (spans === undefined) {
      spans = make();
      this.budget.keep(spans.count);
      lists.set(operator, spans);
    }
    return spans;
  }
}
