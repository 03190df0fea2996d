/** The assertions that each dialect's anchors and word boundaries stand for. */
import { ANY } from "./char-set.js";
import { hasRipgrepSyntax, type SyntaxFlags } from "./flags.js";
import { pcreLetters } from "./named-classes.js";
import type { PatternReader } from "./pattern-reader.js";
import type { Assertion, Syntax } from "./syntax-tree.js";

/** In ASCII, and in Unicode. */
const WORD_ASSERTIONS = {
  boundary: ["word-boundary", "letter-boundary"],
  inside: ["not-word-boundary", "not-letter-boundary"],
  start: ["word-start", "letter-start"],
  end: ["word-end", "letter-end"],
  "start-half": ["not-after-word", "after-non-letter"],
  "end-half": ["not-before-word", "before-non-letter"],
} as const satisfies Record<string, readonly [Assertion, Assertion]>;

export function wordAssertion(place: keyof typeof WORD_ASSERTIONS, { unicode, dialect }: SyntaxFlags): Syntax {
  const assertion = WORD_ASSERTIONS[place][Number(unicode)];
  return unicode && dialect === "pcre"
    ? { kind: "assert", assertion, letters: pcreLetters() }
    : { kind: "assert", assertion };
}

/** `^` or `$`. */
export function anchor(side: "start" | "end", flags: SyntaxFlags): Syntax {
  if (flags.multiline) return { kind: "assert", assertion: `${flags.carriageReturns ? "" : "lf-"}line-${side}` };
  return flags.dialect === "pcre" && side === "end" ? lastLineEnd() : { kind: "assert", assertion: `text-${side}` };
}

/** PCRE2's `\Z`: the end of the text, or just before a line feed that ends it. */
function lastLineEnd(): Syntax {
  const end: Syntax = { kind: "assert", assertion: "text-end" };
  const nothing: Syntax = { kind: "look", behind: false, negated: true, body: { kind: "chars", set: ANY } };
  const body: Syntax = { kind: "concat", items: [{ kind: "text", text: "\n" }, nothing] };
  return { kind: "union", options: [end, { kind: "look", behind: false, negated: false, body }] };
}

/** Reads from just after a backslash, if an assertion comes next. */
export function readAssertion(reader: PatternReader, flags: SyntaxFlags): Syntax | undefined {
  const { dialect } = flags;
  const start = reader.position - 1;
  if (reader.take("B")) return wordAssertion("inside", flags);
  if (reader.take("b")) {
    const place = hasRipgrepSyntax(flags) ? reader.takeMatch(/\{([A-Za-z-]+)\}/y)?.[1] : undefined;
    if (place === undefined) return wordAssertion("boundary", flags);
    if (place === "start" || place === "end" || place === "start-half" || place === "end-half")
      return wordAssertion(place, flags);
    throw reader.malformed("unknown word boundary; there are start, end, start-half and end-half", start);
  }
  if (dialect === "javascript") return undefined;
  if (reader.take("A")) return { kind: "assert", assertion: "text-start" };
  if (reader.take("z")) return { kind: "assert", assertion: "text-end" };
  if (dialect === "pcre") return reader.take("Z") ? lastLineEnd() : undefined;
  if (reader.take("<")) return wordAssertion("start", flags);
  return reader.take(">") ? wordAssertion("end", flags) : undefined;
}
