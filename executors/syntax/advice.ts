/** What the spelling of a pattern says about its author's intent. */
import { flagsOf, type PatternOptions } from "./flags.js";
import { PatternReader } from "./pattern-reader.js";
import { readSkeleton } from "./skeleton.js";

/** ripgrep's smart case: case is ignored if the patterns have a literal character, and none in upper case. */
export function smartCaseIgnores(patterns: readonly string[], options: PatternOptions = {}): boolean {
  const hasUpper = (text: string): boolean =>
    /[A-Z]/.test(text) || (/[^\0-\x7f]/.test(text) && /\p{Uppercase}/u.test(text));
  if (options.pcre && options.ripgrep && !options.fixed)
    return !patterns.some((each) => hasUpper(each.replace(/\\./gs, "")));
  let any = false;
  let upper = false;
  const note = (text: string): void => {
    any ||= text !== "";
    upper ||= hasUpper(text);
  };
  const flags = flagsOf({ ...options, ignoreCase: false });
  for (const pattern of patterns) {
    if (options.fixed) note(pattern);
    else {
      try {
        readSkeleton(new PatternReader(pattern, note), flags);
      } catch {
        // Parsing it in earnest reports the fault.
      }
    }
  }
  return any && !upper;
}

/** One line of advice, if `pattern` was probably written for `--unicode`. */
export function unicodeHint(pattern: string, pcre = false): string | undefined {
  if (!/[\\[{]/.test(pattern) || /\(\?[a-zA-Z-]*u[a-zA-Z-]*[:)]/.test(pattern)) return undefined;
  // With escaped punctuation out of the way, what looks like an operator is one.
  const bare = pattern.replace(/\\[^A-Za-z<>]|\[:\^?[a-z]+:\]/g, "_");
  if (/[^\0-\x7f]/.test(bare) && meetsWideLetter(bare))
    return "\\b and \\w know only ASCII letters here; --unicode extends them to all scripts";
  if (pcre) return undefined;
  if (/\\b\{(?:start|end)(?:-half)?\}/.test(bare))
    return "\\b{…} is \\b and plain text here; --unicode makes it a boundary";
  const classes = bare.match(/\[\^?\]?[^\]]*\]?/g) ?? [];
  const operates = classes.some((each) => /[^[^](?:&&|--|~~)[^\]]/.test(each));
  if (operates || (classes.some((each) => /.\[.+/.test(each)) && /\]\]|\]\[[^\]]*\]\]/.test(bare)))
    return "classes do not nest here, and &&, -- and ~~ are plain characters; --unicode gives them ripgrep's meaning";
  if (/\S\{(?=[\d,]*\s)\s*\d+\s*(?:,\s*\d+\s*)?\}/.test(bare))
    return "a count with a space in it is plain text here; --unicode makes it a repeat";
  return undefined;
}

function meetsWideLetter(pattern: string): boolean {
  // Brackets, bars and quantifiers do not keep two things apart.
  const flat = pattern.replace(/\(\?[a-zA-Z-]*:|\{[\d,]+\}|[()[\]|*+?]/g, "");
  return /\\[bBwW<>](?![\0-\x7f])[\p{L}\p{M}]|(?![\0-\x7f])[\p{L}\p{M}]\\[bBwW<>]/u.test(flat);
}
