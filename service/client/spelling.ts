import { ASSERTIONS } from "../../executors/lowering/describe.js";
import type { Assertion, Syntax } from "../../executors/syntax/syntax-tree.js";

/** Not `[]`, which would open a class if a `]` came later. */
const NOTHING = "[^\\s\\S]";

/** The dialect cannot spell the two sides of `-w`. Leaving them out lets more lines through, never fewer. */
const SPELLINGS: Readonly<Partial<Record<Assertion, string>>> = {
  ...ASSERTIONS,
  "not-after-letter": "",
  "not-before-letter": "",
};

/** `syntax` as a pattern that needs no flags. It has few groups, since their number is limited. */
export function spellPattern(syntax: Syntax): string {
  switch (syntax.kind) {
    case "text":
      return Array.from(syntax.text, (character) => spell(character.codePointAt(0) as number)).join("");
    case "chars": {
      const { set } = syntax;
      if (set.length === 0) return NOTHING;
      const separator = (at: number): string => (at % 2 === 0 ? "" : "-");
      return `[${set.map((code, at) => (code === set[at - 1] ? "" : separator(at) + spell(code))).join("")}]`;
    }
    case "assert":
      return SPELLINGS[syntax.assertion] ?? "";
    case "concat":
      return syntax.items.map((item) => (item.kind === "union" ? group(item) : spellPattern(item))).join("");
    case "union":
      return syntax.options.length === 0 ? NOTHING : syntax.options.map(spellPattern).join("|");
    case "repeat": {
      const { body, min, max, greedy } = syntax;
      const single = body.kind === "chars" || (body.kind === "text" && body.text.length === 1);
      return `${single ? spellPattern(body) : group(body)}{${min},${max === Infinity ? "" : max}}${greedy ? "" : "?"}`;
    }
    default: {
      const { kind, body } = syntax as { kind: string; body: Syntax };
      return kind === "group" ? group(body) : "[\\s\\S]*";
    }
  }
}

function group(syntax: Syntax): string {
  return `(?:${spellPattern(syntax)})`;
}

function spell(code: number): string {
  const character = String.fromCodePoint(code);
  return /[\p{L}\p{N} _]/u.test(character) ? character : `\\u{${code.toString(16)}}`;
}
