/** Larger patterns made of parsed ones. */
import { anchor, wordAssertion } from "./assertions.js";
import { flagsOf, type PatternOptions } from "./flags.js";
import { mapChildren, nodesOf } from "./map-leaves.js";
import { choice, type Syntax } from "./syntax-tree.js";

/** Matches of `syntax` that are a whole word (grep -w) or a whole line (grep -x). */
export function whole(unit: "word" | "line", syntax: Syntax, options: PatternOptions = {}): Syntax {
  const flags = flagsOf(options);
  let sides: Syntax[];
  if (unit === "line") sides = [anchor("start", flags), anchor("end", flags)];
  else if (options.ripgrep) sides = [wordAssertion("start-half", flags), wordAssertion("end-half", flags)];
  else sides = (["not-after-letter", "not-before-letter"] as const).map((assertion) => ({ kind: "assert", assertion }));
  return { kind: "concat", items: [sides[0], syntax, sides[1]] };
}

/** What any of `patterns` matches, the earlier preferred. The numbers of their groups run on from one to the next. */
export function joinPatterns(patterns: readonly Syntax[]): Syntax {
  let count = 0;
  return choice(
    patterns.map((pattern) => {
      const before = count;
      if (pattern.kind !== "text") count += groupCount(pattern);
      return before === 0 || count === before ? pattern : renumbered(pattern, before);
    }),
  );
}

export function groupCount(syntax: Syntax): number {
  return nodesOf(syntax, "group").reduce((most, { number }) => Math.max(most, number), 0);
}

function renumbered(syntax: Syntax, shift: number): Syntax {
  if (syntax.kind === "backreference") return { ...syntax, numbers: syntax.numbers.map((number) => number + shift) };
  const mapped = mapChildren(syntax, (child) => renumbered(child, shift));
  return mapped.kind === "group" ? { ...mapped, number: mapped.number + shift } : mapped;
}
