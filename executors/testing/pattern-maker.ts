/** Random patterns, quickly enough for hundreds of thousands of cases. */

export type Random = (below: number) => number;

export interface Grammar {
  readonly atoms: readonly string[];
  readonly assertions: readonly string[];
  readonly quantifiers: readonly string[];
  /** Of groups that may be repeated, and of those that may not. Each `name` is made unique. */
  readonly openings: readonly string[];
  readonly looks: readonly string[];
  readonly references: boolean;
  /** What may follow a quantifier. Default: a question mark, or nothing. */
  readonly suffixes?: readonly string[];
}

export function pickFrom<Item>(items: readonly Item[], random: Random): Item {
  return items[random(items.length)];
}

export function makeText(units: readonly string[], maxLength: number, random: Random): string {
  return Array.from({ length: random(maxLength + 1) }, () => pickFrom(units, random)).join("");
}

export function makePattern(grammar: Grammar, random: Random): string {
  const pick = (items: readonly string[]): string => pickFrom(items, random);
  const references: string[] = [];
  const group = (openings: readonly string[], depth: number): string => {
    const number = references.length + 1;
    const opening = pick(openings).replace("name", `n${number}`);
    if (opening === "(") references.push(`\\${number}`);
    else if (opening.includes("<n")) references.push(`\\k<n${number}>`);
    return `${opening}${alternatives(depth - 1)})`;
  };
  const term = (depth: number): string => {
    const kind = random(depth > 0 ? 12 : 7);
    if (kind === 0) return pick(grammar.assertions);
    if (kind >= 10 && grammar.looks.length > 0) return group(grammar.looks, depth);
    const atom =
      kind >= 7 ? group(grammar.openings, depth) : kind === 1 && grammar.references ? "\x01" : pick(grammar.atoms);
    return random(3) > 0 ? atom : atom + pick(grammar.quantifiers) + pick(grammar.suffixes ?? ["", "", "?"]);
  };
  const row = (depth: number): string =>
    Array.from({ length: random(8) === 0 ? 0 : 1 + random(2 + depth) }, () => term(depth)).join("");
  const alternatives = (depth: number): string => (random(4) > 0 ? row(depth) : `${row(depth)}|${row(depth)}`);
  // References are filled in last, so that they may point forward, or into their own group.
  return alternatives(1 + random(2)).replaceAll("\x01", () =>
    pick(references.length > 0 ? references.slice(0, 9) : grammar.atoms),
  );
}
