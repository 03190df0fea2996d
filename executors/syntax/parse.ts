/// <reference types="regexp-tree" />
import type { Expression, Quantifier } from "regexp-tree/ast";
import parser from "regexp-tree/dist/parser/index.js";
import { OptionError, PatternError } from "../../ds-lib/errors.js";
import { type Deadline, MAX_PATTERN_LENGTH, patternTooLarge } from "../limits/limits.js";
import { literal, readSkeleton } from "./dialect.js";
import type { Assertion, Syntax, SyntaxFlags } from "./syntax-tree.js";

interface PatternOptions {
  readonly ignoreCase?: boolean;
  readonly dotAll?: boolean;
  /** The pattern is plain text. */
  readonly fixed?: boolean;
  readonly deadline?: Deadline;
}

const EMPTY: Syntax = { kind: "concat", items: [] };

export function parsePattern(pattern: string | RegExp, options: PatternOptions = {}): Syntax {
  const { ignoreCase = false, dotAll = false, fixed = false } = options;
  options.deadline?.check();
  if (typeof pattern === "string") return parseSource(pattern, { ignoreCase, dotAll, multiline: true }, fixed);
  if (!(pattern instanceof RegExp)) throw new OptionError("INVALID_OPTION", "a pattern is a string or a RegExp");
  if (fixed) throw new OptionError("INVALID_OPTION", "with the option fixed, the pattern must be a string");
  const refused = /[vy]/.exec(pattern.flags);
  if (refused) throw new PatternError("PATTERN_UNSUPPORTED", `the RegExp flag ${refused[0]} is not supported`, 0);
  const flags = {
    ignoreCase: ignoreCase || pattern.ignoreCase,
    dotAll: dotAll || pattern.dotAll,
    multiline: pattern.multiline,
  };
  return parseSource(pattern.source, flags, false);
}

/** Matches of `syntax` that are a whole word (grep -w) or a whole line (grep -x). */
export function whole(unit: "word" | "line", syntax: Syntax): Syntax {
  const [before, after]: Assertion[] =
    unit === "word" ? ["not-after-letter", "not-before-letter"] : ["line-start", "line-end"];
  return {
    kind: "concat",
    items: [{ kind: "assert", assertion: before }, syntax, { kind: "assert", assertion: after }],
  };
}

function parseSource(source: string, flags: SyntaxFlags, fixed: boolean): Syntax {
  if (source.length > MAX_PATTERN_LENGTH) throw patternTooLarge("its length", MAX_PATTERN_LENGTH);
  if (fixed) return literal(source, flags.ignoreCase);
  const { source: skeleton, runs } = readSkeleton(source, flags);
  if (skeleton === "") return EMPTY;
  if (skeleton === "a") return runs[0];
  return convert(parser.parse(`/${skeleton}/`).body, runs.values());
}

/** Walks left to right, so each letter of the skeleton takes the next run. */
function convert(node: Expression | null, runs: Iterator<Syntax>): Syntax {
  if (node === null) return EMPTY;
  switch (node.type) {
    case "Char":
      return runs.next().value;
    case "Group":
      return convert(node.expression, runs);
    case "Alternative":
      return { kind: "concat", items: node.expressions.map((item) => convert(item, runs)) };
    case "Repetition": {
      const [min, max] = bounds(node.quantifier);
      return { kind: "repeat", body: convert(node.expression, runs), min, max, greedy: node.quantifier.greedy };
    }
    case "Disjunction": {
      // n options nest n deep on the left, which is too deep to recurse into.
      const options: (Expression | null)[] = [];
      let rest: Expression | null = node;
      for (; rest?.type === "Disjunction"; rest = rest.left) options.push(rest.right);
      options.push(rest);
      return { kind: "union", options: options.reverse().map((option) => convert(option, runs)) };
    }
    default:
      throw new Error(`a skeleton holds no ${node.type}`);
  }
}

function bounds(quantifier: Quantifier): [min: number, max: number] {
  if (quantifier.kind === "Range") return [quantifier.from, quantifier.to ?? Infinity];
  return [quantifier.kind === "+" ? 1 : 0, quantifier.kind === "?" ? 1 : Infinity];
}
