/** Which patterns the automata can match by themselves. That depends on the text too. */
import type { ByteSet } from "../../ds-lib/byte-set.js";
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { childrenOf, someNode } from "../syntax/map-leaves.js";
import { isNullable, type Syntax } from "../syntax/syntax-tree.js";

/** What a text with a given alphabet may hold: bytes beyond ASCII, characters of several bytes, and of four. */
interface Traits {
  readonly high: boolean;
  readonly wide: boolean;
  readonly astral: boolean;
}

const knownTraits = new WeakMap<ByteSet, Traits>();

export function traitsOf(alphabet: ByteSet): Traits {
  let traits = knownTraits.get(alphabet);
  if (traits === undefined) {
    const has = (first: number, last: number): boolean =>
      alphabet.members.some((byte) => byte >= first && byte <= last);
    traits = { high: has(0x80, SEPARATOR - 1), wide: has(0xc2, 0xf4), astral: has(0xf0, 0xf4) };
    knownTraits.set(alphabet, traits);
  }
  return traits;
}

/** Whether an automaton for `lower(syntax)` finds just the matches of `syntax` in `corpus`. */
export function isRegular(syntax: Syntax, corpus: CorpusIndex): boolean {
  return regularityOf(syntax, corpus) === "regular";
}

/** `bytewise` means regular, except that some empty matches must be dropped. */
export function regularityOf(syntax: Syntax, corpus: CorpusIndex): "regular" | "bytewise" | "irregular" {
  if (syntax.kind === "text") return "regular";
  let bytewise = false;
  const irregular = someNode(syntax, (node) => {
    if (node.kind !== "marker" || node.marker !== "bytewise") return defeatsAutomata(node, corpus);
    bytewise = true;
    return false;
  });
  if (irregular) return "irregular";
  if (!bytewise) return "regular";
  if (!traitsOf(corpus.statistics.alphabet).high) return "bytewise";
  // Automata try a pattern that may be empty only where a character starts.
  const readsBytes = someNode(syntax, (node) => node.kind === "chars" && node.unit === "byte");
  return readsBytes || mayBeEmptyAnywhere(syntax) ? "irregular" : "bytewise";
}

/** Whether `node` itself is beyond them, whatever is inside it. */
export function defeatsAutomata(node: Syntax, corpus: CorpusIndex): boolean {
  switch (node.kind) {
    case "text":
    case "concat":
    case "union":
    case "group":
      return false;
    case "chars":
      if (node.unit === "byte") return corpus.straySeparators && node.set.at(-1) === SEPARATOR;
      return node.unit === "utf16" && traitsOf(corpus.statistics.alphabet).astral;
    case "assert":
      return node.letters !== undefined && traitsOf(corpus.statistics.alphabet).wide;
    case "repeat":
      return node.rule !== undefined && node.max > node.min && isNullable(node.body);
    default:
      return true;
  }
}

/** False if every empty match is at the end of a line. */
function mayBeEmptyAnywhere(syntax: Syntax): boolean {
  if (syntax.kind === "assert") return !/(?:line|text)-end/.test(syntax.assertion);
  if (syntax.kind === "union") return syntax.options.some(mayBeEmptyAnywhere);
  if (syntax.kind === "repeat" && syntax.min === 0) return true;
  return isNullable(syntax) && childrenOf(syntax).every(mayBeEmptyAnywhere);
}
