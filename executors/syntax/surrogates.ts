/**
 * A RegExp without the flag u reads an astral character as two units. Automata read whole characters, so the usual
 * patterns for which that makes no difference are rewritten for them.
 */
import { type CharSet, charSetOf, clip, sizeOf } from "./char-set.js";
import { childrenOf, mapChildren, mapLeaves, someNode } from "./map-leaves.js";
import { isNullable, type Syntax, sequence } from "./syntax-tree.js";

const readsUnits = (node: Syntax): boolean => node.kind === "chars" && node.unit === "utf16";

export function withWholeCharacters(syntax: Syntax): Syntax {
  if (!someNode(syntax, readsUnits)) return syntax;
  const paired = withPairs(syntax);
  if (mayCut(paired)) return paired;
  return mapLeaves(paired, (leaf) => (leaf.kind === "chars" ? { kind: "chars", set: leaf.set } : leaf));
}

/** `[\ud800-\udbff][\udc00-\udfff]` is a class of characters. */
function withPairs(syntax: Syntax): Syntax {
  if (syntax.kind !== "concat") return mapChildren(syntax, withPairs);
  const items: Syntax[] = [];
  for (const item of syntax.items) {
    const lows = onlyWithin(item, 0xdc00);
    const highs = lows && onlyWithin(items.at(-1), 0xd800);
    if (!lows || !highs) {
      items.push(withPairs(item));
      continue;
    }
    const ranges: number[] = [];
    for (let at = 0; at < highs.length; at += 2) {
      for (let high = highs[at]; high <= highs[at + 1]; high++) {
        for (const low of lows) ranges.push(0x10000 + ((high - 0xd800) << 10) + low - 0xdc00);
      }
    }
    items[items.length - 1] = { kind: "chars", set: charSetOf(ranges) };
  }
  return sequence(items);
}

/** The units that `node` reads, if they are all among the 1,024 from `first` on. */
function onlyWithin(node: Syntax | undefined, first: number): CharSet | undefined {
  if (node?.kind !== "chars" || node.unit !== "utf16") return undefined;
  const units = clip(node.set, 0, 0xffff);
  return units[0] >= first && units[units.length - 1] < first + 1024 ? units : undefined;
}

/** False if units are read only by repeats such as `.*` and `[^x]+`, of which no two can meet inside a character. */
function mayCut(syntax: Syntax): boolean {
  switch (syntax.kind) {
    case "chars":
      return readsUnits(syntax);
    case "assert":
      return syntax.assertion === "not-word-boundary";
    case "look":
    case "backreference":
      return true;
    case "repeat": {
      const { body, min, max } = syntax;
      if (body.kind === "chars" && readsUnits(body))
        return min > 1 || max < Infinity || sizeOf(clip(body.set, 0xd800, 0xdfff)) < 2048;
      return mayCut(body) || (max > 1 && hasUnitsAt(body, 0) && hasUnitsAt(body, -1));
    }
    case "concat": {
      let afterUnits = false;
      for (const item of syntax.items) {
        if (mayCut(item) || (afterUnits && hasUnitsAt(item, 0))) return true;
        afterUnits = hasUnitsAt(item, -1) || (afterUnits && isNullable(item));
      }
      return false;
    }
    default:
      return childrenOf(syntax).some(mayCut);
  }
}

/** Whether a match may begin (0) or end (-1) with a unit. */
function hasUnitsAt(syntax: Syntax, side: 0 | -1): boolean {
  if (syntax.kind !== "concat")
    return readsUnits(syntax) || childrenOf(syntax).some((child) => hasUnitsAt(child, side));
  for (const item of side === 0 ? syntax.items : syntax.items.toReversed()) {
    if (hasUnitsAt(item, side)) return true;
    if (!isNullable(item)) break;
  }
  return false;
}
