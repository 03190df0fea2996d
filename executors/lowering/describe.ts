/** Byte sets and byte trees in the notation of patterns, for plans. The text holds no control characters. */
import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { Assertion } from "../syntax/syntax-tree.js";
import type { Node } from "./byte-tree.js";

const NAMED_BYTES: Readonly<Record<number, string>> = { 9: "\\t", 10: "\\n", 13: "\\r" };

export const ASSERTIONS: Readonly<Record<Assertion, string>> = {
  "line-start": "^",
  "line-end": "$",
  "lf-line-start": "^",
  "lf-line-end": "$",
  "text-start": "\\A",
  "text-end": "\\z",
  "word-boundary": "\\b",
  "not-word-boundary": "\\B",
  "word-start": "\\<",
  "word-end": "\\>",
  "not-after-word": "\\b{start-half}",
  "not-before-word": "\\b{end-half}",
  "letter-boundary": "\\b",
  "not-letter-boundary": "\\B",
  "letter-start": "\\<",
  "letter-end": "\\>",
  "after-non-letter": "\\b{start-half}",
  "before-non-letter": "\\b{end-half}",
  "not-after-letter": "\\b{start-half}",
  "not-before-letter": "\\b{end-half}",
};

function describeByte(byte: number, special: string): string {
  if (byte < 0x20 || byte > 0x7e) return NAMED_BYTES[byte] ?? `\\x${byte.toString(16).padStart(2, "0")}`;
  const char = String.fromCharCode(byte);
  return special.includes(char) ? `\\${char}` : char;
}

/** Sets hold only bytes of `alphabet`, so a range may span those that the text lacks. */
export function describeSet(set: ByteSet, alphabet: ByteSet): string {
  if (set.size === 1) return describeByte(set.members[0], "\\^$.*+?()[]{}|");
  const spell = (inside: boolean): string => {
    const runs: number[][] = [[]];
    for (const byte of alphabet.members) {
      if (set.has(byte) === inside) runs[runs.length - 1].push(byte);
      else runs.push([]);
    }
    const spelled = runs.map((run) => run.map((byte) => describeByte(byte, "\\]^-")));
    return spelled.map((run) => (run.length > 4 ? `${run[0]}-${run.at(-1)}` : run.join(""))).join("");
  };
  const [listed, negated] = [spell(true), spell(false)];
  return negated.length + 1 < listed.length ? `[^${negated}]` : `[${listed}]`;
}

export function describeSets(sets: readonly ByteSet[], alphabet: ByteSet): string {
  let text = "";
  for (let from = 0, to = 1; from < sets.length; from = to++) {
    while (sets[from].size > 1 && sets[to] === sets[from]) to++;
    text += describeSet(sets[from], alphabet) + (to - from > 1 ? `{${to - from}}` : "");
  }
  return text;
}

export function describeNode(node: Node, alphabet: ByteSet): string {
  switch (node.kind) {
    case "byte":
      return describeSet(node.set, alphabet);
    case "wide":
      return describeSet(node.bytes, alphabet);
    case "assert":
      return ASSERTIONS[node.assertion];
    case "concat":
      return node.items.map((item) => describeNode(item, alphabet)).join("");
    case "union":
      return node.options.length === 0
        ? "[]"
        : `(${node.options.map((option) => describeNode(option, alphabet)).join("|")})`;
    case "repeat": {
      const { body, min, max } = node;
      const inner = describeNode(body, alphabet);
      const counts = min === max ? `{${min}}` : `{${min},${max === Infinity ? "" : max}}`;
      const quantifier = { "{0,}": "*", "{1,}": "+", "{0,1}": "?" }[counts] ?? counts;
      return (
        (body.kind === "concat" || body.kind === "repeat" ? `(${inner})` : inner) +
        quantifier +
        (node.greedy ? "" : "?")
      );
    }
  }
}

export function plural(count: number, noun: string): string {
  return `${Math.round(count).toLocaleString("en-US")} ${noun}${Math.round(count) === 1 ? "" : "s"}`;
}
