/** What grep needs of a pattern in order to search each line as a text of its own. */
import { PatternError } from "../../ds-lib/errors.js";
import { hasCode } from "./char-set.js";
import type { LineEnds, PatternOptions } from "./flags.js";
import { childrenOf, mapLeaves, someNode } from "./map-leaves.js";
import type { Syntax } from "./syntax-tree.js";

/** The characters that no line holds. */
export function lineEndCodes(lineEnds: LineEnds = "any"): readonly number[] {
  return lineEnds === "lf" ? [0x0a] : lineEnds === "nul" ? [0] : [0x0a, 0x0d];
}

/**
 * `syntax` with a line for its text: `\A` and `\z` are the line's ends. A literal line end could never match, which
 * is better said than left to look like an empty result.
 */
export function withinLines(syntax: Syntax, { ripgrep, pcre, lineEnds = "any" }: PatternOptions = {}): Syntax {
  const refused = lineEndCodes(lineEnds).find((code) => spellsOut(syntax, code, ripgrep === true));
  if (refused !== undefined && !(ripgrep && pcre)) {
    const shown = refused === 0 ? "\\0" : refused === 0x0a ? "\\n" : "\\r";
    const message = ripgrep
      ? `the literal "${shown}" is not allowed in a regex; add -U (--multiline) to match across lines`
      : `the pattern has a line end (${lineEnds === "any" ? "\\n or \\r" : shown}), which no line holds; add -U to match across lines`;
    throw new PatternError("PATTERN_UNSUPPORTED", message, 0);
  }
  if (!someNode(syntax, ({ kind }) => kind === "assert")) return syntax;
  return mapLeaves(syntax, (leaf) => (leaf.kind === "assert" ? anchoredToLine(leaf, lineEnds) : leaf));
}

function anchoredToLine(leaf: Syntax & { kind: "assert" }, lineEnds: LineEnds): Syntax {
  const [, scope, side] = /^(text|.*line)-(start|end)$/.exec(leaf.assertion) ?? [];
  if (scope === undefined) return leaf;
  if (lineEnds === "nul") {
    // Line ends are hidden from lookaround, so this holds at either end of a line.
    const body: Syntax = { kind: "chars", set: [0, 0xff], unit: "byte" };
    const edge: Syntax = { kind: "look", behind: side === "start", negated: true, body };
    return scope === "text" ? edge : { kind: "union", options: [leaf, edge] };
  }
  if (scope !== "text") return leaf;
  if (side === "start") return { kind: "assert", assertion: lineEnds === "any" ? "line-start" : "lf-line-start" };
  return { kind: "assert", assertion: lineEnds === "lf" ? "lf-line-end" : "line-end" };
}

/**
 * Whether `syntax` has the character `code` as a literal, or as a class of one. With `asRipgrep` one that is optional
 * counts too, and one among alternative characters does not.
 */
export function spellsOut(syntax: Syntax, code: number, asRipgrep = true): boolean {
  switch (syntax.kind) {
    case "text":
      return syntax.text.includes(String.fromCharCode(code));
    case "chars":
      return syntax.set.length === 2 && syntax.set[0] === code && syntax.set[1] === code;
    case "look":
      return false;
    case "atomic":
      // `\R` is one of these, and may match a form feed.
      return syntax.body.kind !== "union" && spellsOut(syntax.body, code, asRipgrep);
    case "repeat":
      return (asRipgrep ? syntax.max : syntax.min) > 0 && spellsOut(syntax.body, code, asRipgrep);
    default: {
      const children = childrenOf(syntax);
      const spells = (child: Syntax): boolean => spellsOut(child, code, asRipgrep);
      const isClass = asRipgrep && syntax.kind === "union" && children.length > 0 && children.every(isOneCharacter);
      return isClass ? children.every(spells) : children.some(spells);
    }
  }
}

function isOneCharacter(syntax: Syntax): boolean {
  if (syntax.kind === "concat") return syntax.items.length === 1 && isOneCharacter(syntax.items[0]);
  return syntax.kind === "chars" || (syntax.kind === "text" && /^.$/su.test(syntax.text));
}

/** As in ripgrep, `-U` changes nothing for a pattern that has neither an anchor nor a way to match a line end. */
export function seesLineEnds(syntax: Syntax, lineEnds?: LineEnds): boolean {
  const codes = lineEndCodes(lineEnds);
  return someNode(syntax, (node) => {
    if (node.kind === "assert") return /text-|line-/.test(node.assertion);
    if (node.kind === "chars") return codes.some((code) => hasCode(node.set, code));
    return node.kind === "text" && codes.some((code) => spellsOut(node, code));
  });
}
