import { joinPatterns } from "../../executors/syntax/combine.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";

/** What a record must have to be selected. */
export type Condition =
  /** A match wholly inside the record. */
  | { readonly kind: "pattern"; readonly syntax: Syntax }
  | { readonly kind: "and" | "or"; readonly terms: readonly Condition[] }
  | { readonly kind: "not"; readonly term: Condition }
  /** A match of each term, with at most `gaps[i]` characters between those of terms i and i + 1, in either order. */
  | { readonly kind: "near"; readonly terms: readonly Condition[]; readonly gaps: readonly number[] }
  | { readonly kind: "path"; readonly accepts: (path: string) => boolean };

/** The distinct patterns that count in a record's favour: those that are ranked and marked. */
export function soughtIn(condition: Condition): Syntax[] {
  const sought = new Set<Syntax>();
  const visit = (each: Condition, negated: boolean): void => {
    if (each.kind === "pattern" && !negated) sought.add(each.syntax);
    if (each.kind === "not") visit(each.term, !negated);
    if ("terms" in each) for (const term of each.terms) visit(term, negated);
  };
  visit(condition, false);
  return [...sought];
}

/** One pattern for a match of any of them. */
export function anySoughtIn(condition: Condition): Syntax {
  return joinPatterns(soughtIn(condition));
}

/** Makes the conditions of one query's patterns. One that is written twice is parsed, searched and ranked once. */
export function patternConditions(): (written: string, parse: () => Syntax) => Condition {
  const known = new Map<string, Syntax>();
  return (written, parse) => {
    const syntax = known.get(written) ?? parse();
    known.set(written, syntax);
    return { kind: "pattern", syntax };
  };
}
