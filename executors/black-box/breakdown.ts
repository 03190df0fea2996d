/** One operator at a time over two literals, with its time split into phases. No pattern says this: `ab` is one leaf. */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { Deadline } from "../limits/limits.js";
import { lower } from "../lowering/lower.js";
import { parsePattern } from "../syntax/parse.js";
import { Evaluator } from "./evaluator.js";
import { combined, type Operator, operatorTree, repeated } from "./operators.js";

export const OPERATOR_NAMES = ["union", "concatenation", "repeat", "wildcard"] as const;
type OperatorName = (typeof OPERATOR_NAMES)[number];

export interface Breakdown {
  /** Matches, as report `all` counts them. */
  readonly count: number;
  /** Milliseconds spent locating the literals, sorting their positions, and combining the lists. */
  readonly search: number;
  readonly sort: number;
  readonly combine: number;
}

/** For the literals A and B, the operators are `A|B`, `AB`, `(A)+` and `A.*B`. */
export function breakDown(corpus: CorpusIndex, name: OperatorName, first: string, second: string): Breakdown {
  const tree = (pattern: string, fixed: boolean): Operator =>
    operatorTree(lower(parsePattern(pattern, { fixed }), corpus.statistics.alphabet, false));
  const [a, b] = [tree(first, true), tree(second, true)];
  const operator = {
    union: () => combined("union", [a, b]),
    concatenation: () => combined("concat", [a, b]),
    repeat: () => repeated(a, 1, Infinity),
    wildcard: () => combined("concat", [a, tree(".*", false), b]),
  }[name]();
  const evaluator = new Evaluator({
    corpus,
    root: operator.node,
    report: "all",
    from: 0,
    to: corpus.length,
    wanted: Infinity,
    deadline: new Deadline(),
  });
  const started = performance.now();
  const { count } = evaluator.matches(operator);
  const { search, sort } = evaluator.leaves.times;
  return { count, search, sort, combine: performance.now() - started - search - sort };
}
