import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PatternError } from "../../ds-lib/errors.js";
import { Deadline } from "../limits/limits.js";
import { EFFORT, find, index, seed } from "../testing/running.js";
import { parsePattern, whole } from "./parse.js";

function matched(text, pattern) {
  const bytes = Buffer.from(text);
  return find(index([text]), pattern).map(([offset, length]) => bytes.toString("utf8", offset, offset + length));
}

/** The linter would mend these, were they literals. */
const regExp = (source, flags = "") => new RegExp(source, flags);

function outcome(task) {
  try {
    return task();
  } catch (error) {
    return error;
  }
}

test.each([
  ["(?i)straße", "STRAßE ſtraẞe", ["STRAßE", "ſtraẞe"]],
  ["a(?i:b)c", "aBc ABc aBC", ["aBc"]],
  ["(?i)a(?-i:b)", "Ab AB", ["Ab"]],
  ["(?s)a.b", "a\nb", ["a\nb"]],
  ["[[:alpha:]][[:digit:][:punct:]]+", "a1! 22", ["a1!"]],
  ["[[:^space:]]+", "a b", ["a", "b"]],
  ["\\Aa|b\\z", "a\na b\nb", ["a", "b"]],
  ["\\<a\\w*|\\w*z\\>", "ab bab za az", ["ab", "az"]],
  ["\\-\\ \\_\\@\\/", "- _@/", ["- _@/"]],
  ["f\\(\\) {|}]|a{x}", "f() { }] a{x}", ["f() {", "}]", "a{x}"]],
  ["[]a]+", "b]a", ["]a"]],
  ["[\\cA-\\cZ]\\u{1F600}\\ud83d\\ude00", "\x02😀😀", ["\x02😀😀"]],
  ["(?<name>a)\\p{Script=Greek}\\P{L}", "aλ1 aλb", ["aλ1"]],
  ["a.b", "a\u2028b a\rb", ["a\u2028b"]],
  [/^a.$/, "ab\nac", []],
  [/^A.$/im, "ab\nac", ["ab", "ac"]],
  ["(?x) a \\  b+ # a comment", "a bb", ["a bb"]],
  ["(?U)a+b*?", "aabb", ["a", "abb"]],
  ["(?-R)a.$|(?R)b.$", "a\r\nb\r\n", ["a\r"]],
  ["\\x{41}\\pL\\p{Han}\\p{ lowercase letter }\\p{sc:grek}\\p{gc!=L}", "Aé字éλ!", ["Aé字éλ!"]],
  ["(?u)\\büber\\b|(?-u:\\w+)", "über süß", ["über", "s"]],
  ["[a-c&&b]+|a{2, 3}", "&b a{2, 3}", ["&b", "a"]],
  ["(?u)[a-c&&b]+|a{2, 3}", "&b aa", ["b", "aa"]],
  ["(?P<q>['\"]).*?(?P=q)", `"it's"`, [`"it's"`]],
  ["(?i)(é)\\1", "éÉ", ["éÉ"]],
  [regExp("\\<\\/b\\>"), "/b </b>", ["</b>"]],
  [regExp("\\[[^]*?]"), "[a\nb] ]", ["[a\nb]"]],
  [regExp("[\\w-.]+@"), "a-b.c@d", ["a-b.c@"]],
  [regExp("[\\ud83c-\\udbff\\udc00-\\udfff]+"), "a😀😁b", ["😀😁"]],
  [/a.b|c..d/, "a😀b c😀d", ["c😀d"]],
  [/a./, "a😀", ["a😀"]],
  [regExp("\\p{RGI_Emoji}", "v"), "👨‍👩‍👧 🇩🇪😀", ["👨‍👩‍👧", "🇩🇪", "😀"]],
  [/b.a/s, "ab\nac", ["b\na"]],
])("%s in %j", (pattern, text, expected) => {
  expect(matched(text, pattern)).toEqual(expected);
});

test("a whole word knows letters beyond ASCII", () => {
  expect(matched("caf café écaf (caf) caf—", whole("word", parsePattern("caf")))).toHaveLength(3);
  expect(matched("ab\nb\r\nbc", whole("line", parsePattern("b|c")))).toEqual(["b"]);
});

describe("a fault is named, with a caret under its place", () => {
  test.each([
    ["ab(c", 2, "never closed"],
    ["abc)", 3, "closes nothing"],
    ["a[bc", 1, "never closed"],
    ["a|*", 2, "nothing to repeat"],
    ["a**", 2, "nothing to repeat"],
    ["a{3,2}", 1, "out of order"],
    ["x[z-a]", 2, "out of order"],
    ["ab\\", 2, "backslash"],
    ["a\\q", 1, "unknown escape"],
    ["\\p{Nope}", 0, "Unicode property"],
    ["[[:nope:]]", 1, "unknown class"],
    ["(a)\\2", 3, "there is none"],
    ["\\k<è>(?<é>a)", 0, "there is none"],
    ["(?=a)+", 5, "nothing to repeat"],
    ["(?z)a", 0, "unknown kind of group"],
    ["a\\x{110000}", 1, "10FFFF"],
    ["a\\Kb", 1, "not supported without -P"],
    ["a++", 2, "possessive repeat is not supported without -P"],
    ["(?>a)", 0, "atomic group (?>…) is not supported without -P"],
    ["\\p{Age=6.0}", 0, "property Age is not supported"],
  ])("%s", (pattern, position, cause) => {
    const error = outcome(() => parsePattern(pattern));
    expect(error).toBeInstanceOf(PatternError);
    expect(error.position).toBe(position);
    expect(error.code).toBe(/not supported/.test(cause) ? "PATTERN_UNSUPPORTED" : "PATTERN_SYNTAX");
    const [message, shown, caret] = error.message.split("\n");
    expect(message).toContain(cause);
    expect(caret.indexOf("^") - shown.indexOf(pattern)).toBe(position);
  });
});

test.each(["(?R)", "(?1)", "(?(1)a|b)", "(?|a)", "(*SKIP)", "\\G", "\\X", "\\g<1>"])(
  "PCRE2's %s is refused by name",
  (pattern) => {
    expect(outcome(() => parsePattern(`(a)${pattern}`, { pcre: true }))).toMatchObject({
      code: "PATTERN_UNSUPPORTED",
      position: 3,
    });
  },
);

test("the deadline covers parsing", () => {
  const classes = Array.from({ length: 20_000 }, (_, at) => `[\\p{L}\\u{${(at + 0x100).toString(16)}}]`).join("");
  expect(outcome(() => parsePattern(classes, { ignoreCase: true, deadline: new Deadline(20) })).code).toBe("TIMEOUT");
});

test("whatever V8 accepts means the same here, and the rest is never a crash", () => {
  const pieces = [..."ab1-,^$.*+?()[]{}|", "\\", "\\d", "\\b", "\\x61", "(?:", "{1,2}", "[^", "😀", "\\u{61}", "\\]"];
  const text = "ab1-,a]{}b😀^aab$";
  const corpus = index([text]);
  let accepted = 0;
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 7 }), (pattern) => {
      const expected = outcome(() => [...text.matchAll(new RegExp(pattern, "gmu"))]);
      const found = outcome(() => find(corpus, pattern));
      if (found instanceof Error) expect(found).toBeInstanceOf(PatternError);
      if (expected instanceof Error) return;
      accepted++;
      const spans = expected
        .filter(({ index }) => text.slice(0, index).isWellFormed())
        .map(({ index, 0: match }) => [Buffer.byteLength(text.slice(0, index)), Buffer.byteLength(match)]);
      expect(found).toEqual(spans);
    }),
    { seed, numRuns: 3000 * EFFORT },
  );
  expect(accepted).toBeGreaterThan(500);
});
