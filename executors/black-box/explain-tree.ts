import type { ByteSet } from "../../ds-lib/byte-set.js";
import { describeNode, plural } from "../lowering/describe.js";
import type { Evaluator } from "./evaluator.js";
import { isWildcard } from "./growth.js";
import { firstLeaves, type Operator } from "./operators.js";

const MAX_LISTED = 12;

/** The operator tree, a node a line, with the number of hits at each leaf that is located. */
export function explainTree(root: Operator, evaluator: Evaluator, alphabet: ByteSet): string[] {
  const { leaves } = evaluator;
  /** The operators that must make a list even if they have no literal. */
  const seeds = new Set(root.node.minLength > 0 ? [root] : firstLeaves(root));

  const lines = (operator: Operator, seed: boolean): string[] => {
    const text = (): string => describeNode(operator.node, alphabet);
    const seeded = seed || seeds.has(operator);
    switch (operator.kind) {
      case "assert":
        return [`check ${text()} in the text`];
      case "literal":
        return [`locate "${text()}": ${plural(leaves.count(operator), "hit")}`];
      case "class":
        return [seeded ? `locate ${text()}: ${plural(leaves.count(operator), "hit")}` : `check ${text()} in the text`];
      case "repeat": {
        const { body, min, max } = operator;
        if (body.kind === "class" && !seeded && !seeds.has(body)) {
          return [isWildcard(operator) ? `wildcard ${text()}` : `check ${text()} in the text`];
        }
        const times = max === min ? min : max === Infinity ? `${min} or more` : `${min} to ${max}`;
        return branch(`repeat ${times} times`, [body], () => seeded);
      }
      case "union":
        if (operator.parts.length === 0) return ["nothing: the text lacks a byte that the pattern needs"];
        return branch("union", operator.parts, () => seeded);
      case "concat": {
        if (operator.parts.length === 0) return ["the empty string"];
        const first = seeded ? evaluator.seedOf(operator.parts) : -1;
        return branch("concatenate", operator.parts, (at) => at === first);
      }
    }
  };

  const branch = (heading: string, parts: readonly Operator[], isSeed: (at: number) => boolean): string[] => {
    const shown = parts.slice(0, MAX_LISTED).flatMap((part, at) => lines(part, isSeed(at)));
    if (parts.length > MAX_LISTED) shown.push(`and ${parts.length - MAX_LISTED} more`);
    return [heading, ...shown.map((line) => `  ${line}`)];
  };

  return lines(root, false);
}
