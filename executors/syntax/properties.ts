/** Reads `\p{…}`. V8 takes exact names only, whereas Unicode's loose matching (UAX #44, LM3) is what people type. */
import { type CharSet, complement } from "./char-set.js";
import { folded, type SyntaxFlags } from "./flags.js";
import type { PatternReader } from "./pattern-reader.js";
import { type Aliases, regexpTree } from "./regexp-tree.js";
import { isProperty, unicodeProperty } from "./unicode.js";

const complements = new WeakMap<CharSet, CharSet>();

/** Reads from just after `\p` or `\P`, whose backslash is at `start`. */
export function readProperty(reader: PatternReader, flags: SyntaxFlags, upper: boolean, start: number): CharSet {
  const { dialect } = flags;
  if (dialect === "ripgrep" && flags.unit === "byte") throw reader.malformed("\\p needs Unicode, which is off", start);
  const written = reader.takeMatch(dialect === "ripgrep" ? /\{()([^}]*)\}|(.)/uy : /\{(\^?)([^}]*)\}|(.)/uy);
  const [property, value] = (written?.[2] ?? written?.[3] ?? "").split(/!?=|:/);
  let name = dialect === "javascript" ? written?.[2] : exactName(property, value, dialect === "pcre");
  if (name === undefined) {
    if (/^(age|gcb|sb|wb|bc|(graphemecluster|sentence|word)break|bidiclass)$/.test(loose(property)))
      throw reader.unsupported(`the Unicode property ${property}`, start);
    throw reader.malformed("unknown Unicode property; write \\p{L} or \\p{Script=Greek}", start);
  }
  if (dialect === "pcre" && flags.ignoreCase && /^(gc=)?(L[ult]|(Upper|Lower|Title)case_Letter)$/.test(name))
    name = "LC";
  const set = unicodeProperty(name);
  const negated = upper !== (written?.[1] === "^" || written?.[0].includes("!=") === true);
  if (dialect === "pcre") return negated ? inverse(set) : set;
  if (!negated) return folded(set, flags);
  // JavaScript's flag u folds the complement, so that \P{Lu} matches every letter.
  const foldsFirst = flags.unicodeSets || (flags.unicode && dialect !== "javascript");
  return foldsFirst ? inverse(folded(set, flags)) : folded(inverse(set), flags);
}

/** The same array each time, so that what is worked out for a large set is found again. */
export function inverse(set: CharSet): CharSet {
  if (!complements.has(set)) complements.set(set, complement(set));
  return complements.get(set) as CharSet;
}

function loose(name: string): string {
  return name.toLowerCase().replace(/^is(?!c$)|[\s_-]/g, "");
}

/** V8's name for `property`, or for `property=value`. To PCRE2, a script's name alone stands for its extensions. */
function exactName(property: string, value: string | undefined, extensions: boolean): string | undefined {
  const typed = value === undefined ? property : `${property}=${value}`;
  if (isProperty(typed)) return typed;
  const tables = regexpTree.names();
  const category = (name: string) =>
    lookUp("gc=", name === "L&" ? "LC" : name, tables.GENERAL_CATEGORY_VALUE_TO_ALIASES);
  const script = (prefix: string, name: string) => lookUp(prefix, name, tables.SCRIPT_VALUE_TO_ALIASES);
  if (value === undefined) {
    return (
      category(property) ??
      script(extensions ? "scx=" : "sc=", property) ??
      lookUp("", property, tables.BINARY_PROP_NAMES_TO_ALIASES)
    );
  }
  const kind = loose(property);
  if (kind === "gc" || kind === "generalcategory") return category(value);
  if (kind === "sc" || kind === "script") return script("sc=", value);
  return kind === "scx" || kind === "scriptextensions" ? script("scx=", value) : undefined;
}

function lookUp(prefix: string, name: string, table: Aliases): string | undefined {
  const sought = loose(name);
  const listed = Object.keys(table).find((each) => [each, table[each]].flat().some((alias) => loose(alias) === sought));
  // Names newer than the tables are spelled as most are.
  const words = name
    .trim()
    .toLowerCase()
    .split(/[\s_-]+/);
  const guess = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("_");
  return [listed ?? name, guess].map((each) => prefix + each).find(isProperty);
}
