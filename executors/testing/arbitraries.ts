import fc from "fast-check";
import { seededRandom } from "../../ds-lib/seeded-random.js";
import { type Grammar, makePattern } from "./pattern-maker.js";

const ATOMS = ["a", "a", "b", "b", "c", "ab", "ba", "abc", " ", "\\n", "\\r", "\\0", "é", "É", "😀", "A"];
const CLASSES = [".", ".", "[ab]", "[^a]", "[a-c]", "\\w", "\\W", "\\s", "\\S", "[é😀b]", "[^\\nb]", "\\p{L}"];
const ASSERTIONS = ["^", "$", "\\b", "\\B", "\\A", "\\z", "\\<", "\\>"];
const QUANTIFIERS = ["*", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{1,12}"];

/** Patterns over the letters of `texts`, shallow enough that V8's backtracking stays quick. */
export const patterns: fc.Arbitrary<string> = (() => {
  const quantifier = fc
    .tuple(fc.constantFrom(...QUANTIFIERS), fc.constantFrom("", "", "?"))
    .map((parts) => parts.join(""));
  const atom = fc.oneof(
    { arbitrary: fc.constantFrom(...ATOMS), weight: 3 },
    { arbitrary: fc.constantFrom(...CLASSES), weight: 2 },
  );
  const level = (depth: number): fc.Arbitrary<string> => {
    const inner = depth === 0 ? atom : level(depth - 1).map((body) => `(?:${body})`);
    const term = fc.oneof(
      { arbitrary: atom, weight: 6 },
      { arbitrary: fc.constantFrom(...ASSERTIONS), weight: 1 },
      { arbitrary: inner, weight: 1 },
      { arbitrary: fc.tuple(fc.oneof(atom, inner), quantifier).map((parts) => parts.join("")), weight: 3 },
    );
    const sequence = fc.array(term, { maxLength: 2 + depth }).map((terms) => terms.join(""));
    return fc.oneof(
      sequence,
      fc.array(sequence, { minLength: 2, maxLength: 3 }).map((options) => options.join("|")),
    );
  };
  return fc.oneof(level(1), level(2));
})();

/** The same, with groups, lookaround and backreferences. */
export const WHOLE_DIALECT: Grammar = {
  atoms: [...ATOMS, ...CLASSES],
  assertions: ASSERTIONS,
  quantifiers: QUANTIFIERS,
  openings: ["(", "(", "(", "(?:", "(?<name>"],
  looks: ["(?=", "(?=", "(?!", "(?<=", "(?<=", "(?<!"],
  references: true,
};

export const irregularPatterns: fc.Arbitrary<string> = fc
  .noBias(fc.nat())
  .map((seed) => makePattern(WHOLE_DIALECT, seededRandom(seed)));

function fibonacciString(length: number): string {
  let [shorter, longer] = ["a", "ab"];
  while (longer.length < length) [shorter, longer] = [longer, longer + shorter];
  return longer.slice(0, length);
}

export function texts(maxLength: number): fc.Arbitrary<string> {
  const of = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: "max" });
  return fc.oneof(
    of("a", "b"),
    of("a", "a", "b", "b", "c", " ", "\n"),
    of("a", "a", "b", "b", "c", "A", " ", "\n", "\r", "\r\n", "\0", "é", "É", "😀"),
    fc.nat(maxLength).map((length) => "a".repeat(length >> 1)),
    fc.nat(maxLength).map(fibonacciString),
  );
}
