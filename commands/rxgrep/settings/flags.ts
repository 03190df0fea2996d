import { usageError } from "../../../ds-lib/errors.js";
import type { Arguments } from "../../cli/arguments.js";
import { TLS_FLAGS } from "../../cli/tls-flags.js";

/** Where ripgrep has the flag, the names are its own. */
export const GREP_FLAGS = {
  regexp: { short: "e", value: "PATTERN", multiple: true, help: "a pattern; a line may match any of several" },
  file: { short: "f", value: "FILE", multiple: true, help: "read patterns from FILE, one a line" },
  "fixed-strings": { short: "F", help: "patterns are plain text" },
  "ignore-case": { short: "i", help: "ignore case" },
  "smart-case": { short: "S", help: "ignore case unless a pattern has a capital letter" },
  "case-sensitive": { short: "s", help: "respect case (default)" },
  fold: { help: "match across case, accents and character width" },
  "word-regexp": { short: "w", help: "match whole words" },
  "line-regexp": { short: "x", help: "match whole lines" },
  multiline: { short: "U", help: "let a match span lines" },
  "multiline-dotall": { help: "with -U, let . match a line end" },
  overlap: { help: "find the shortest match at every place where one starts" },
  "invert-match": { short: "v", help: "select the lines that do not match" },
  "max-count": { short: "m", value: "N", help: "stop after N lines of each file" },

  count: { short: "c", help: "print the number of matching lines of each file" },
  "count-matches": { help: "print the number of matches of each file" },
  "files-with-matches": { short: "l", help: "print the paths of the files that match" },
  "files-without-match": { help: "print the paths of the files that do not" },
  quiet: { short: "q", help: "print nothing, and stop at the first match" },
  "only-matching": { short: "o", help: "print each match in place of its line" },
  "line-number": { short: "n", help: "print line numbers (default on a terminal)" },
  "no-line-number": { short: "N", help: "do not" },
  "byte-offset": { short: "b", help: "print the offset of each line, or with -o of each match" },
  column: { help: "print the column of the first match, in bytes from 1" },
  "with-filename": { short: "H", help: "print paths (default unless one file is searched)" },
  "no-filename": { short: "I", help: "do not" },
  heading: { help: "print each path once, above its lines (default on a terminal)" },
  "no-heading": { help: "print the path on every line" },
  "after-context": { short: "A", value: "N", help: "print N lines after each match" },
  "before-context": { short: "B", value: "N", help: "print N lines before each match" },
  context: { short: "C", value: "N", help: "print N lines on both sides" },
  null: { short: "0", help: "follow each path with a zero byte" },
  color: { value: "WHEN", help: "never, auto (default), always or ansi" },
  json: { help: "print ripgrep's JSON Lines" },
  vimgrep: { help: "print path:line:column:text for every match" },
  stats: { help: "end with the totals of the search" },

  glob: { short: "g", value: "GLOB", multiple: true, help: "only files that match; with a leading !, not those" },
  type: { short: "t", value: "TYPE", multiple: true, help: "only files of this type, such as c, py or ts" },
  "type-not": { short: "T", value: "TYPE", multiple: true, help: "no files of this type" },
  "type-list": { help: "list the types" },
  hidden: { help: "search hidden files too" },
  "no-ignore": { help: "do not honour .gitignore, .ignore and .rgignore" },
  text: { short: "a", help: "search binary files too, and print their lines" },
  encoding: { short: "E", value: "LABEL", help: "a WHATWG label, or raw (default: as indexed, or detected)" },
  fasta: { help: "read every file as FASTA, whatever its extension" },

  index: { value: "INDEX", help: "use this index, not the nearest one" },
  frozen: { help: "answer from the index alone, without looking for changed files" },
  executor: { value: "NAME", help: "0 black-box, 1 pull-star (default) or 2 scan" },
  explain: { help: "print the plan in place of the results" },
  server: { value: "HOST:PORT", help: "search the text of pullstar serve or rxaggregator" },
  ...TLS_FLAGS,

  tally: { help: "print each distinct match with its count, the most frequent first" },
  and: { value: "PATTERN", multiple: true, help: "select only the records that match this too" },
  not: { value: "PATTERN", multiple: true, help: "select only the records that do not match this" },
  record: { value: "UNIT", help: "line (default), document, or two marks, as in '<DOC>...</DOC>'" },
  skip: { value: "N", help: "leave out the first N records" },
  limit: { value: "N", help: "at most N records, tallied strings, matches in snippets, or hits of a read" },
  snippets: { value: "N", help: "print the matches with N characters on each side" },
  html: { help: "print snippets as HTML; without --snippets, whole lines and those of -C" },
  "loose-space": { help: "in plain text, let any run of white space match any other, across lines" },

  edits: { short: "k", value: "N", help: "find plain text with up to N characters inserted, deleted or replaced" },
  hamming: { help: "with -k, only replaced" },
  "both-strands": { help: "find the reverse complement too" },
  iupac: { help: "patterns are IUPAC nucleotide codes" },
  prosite: { help: "patterns are PROSITE motifs" },
  tsv: { help: "print near matches as: pattern, document, start, end, strand, edits, text" },
  reads: { value: "FASTQ", help: "in place of a pattern, find each read on both strands, and print as --tsv" },
} as const;

export type GrepArguments = Arguments<typeof GREP_FLAGS>;
type FlagName = keyof GrepArguments["flags"];

/** The first of `names` that was given. */
export function anyOf({ flags }: GrepArguments, names: readonly FlagName[]): FlagName | undefined {
  return names.find((name) => name in flags);
}

/** Of flags that undo each other, the one that was given last. */
export function lastOf<Name extends FlagName>({ order }: GrepArguments, ...names: Name[]): Name | undefined {
  return order.findLast((name) => names.includes(name as Name)) as Name | undefined;
}

/** Each of these asks for near matches. */
export const NEAR_FLAGS = ["edits", "hamming", "both-strands", "iupac"] as const;
export const CONTEXT_FLAGS = ["after-context", "before-context", "context"] as const;
export const RECORD_FLAGS = ["and", "not", "record", "skip"] as const;
/** These are about selecting and printing lines, which a mode with an output of its own does not do. */
export const LINE_FLAGS = [
  ...RECORD_FLAGS,
  "invert-match",
  "max-count",
  "count",
  "count-matches",
  "files-with-matches",
  "files-without-match",
  "quiet",
  "vimgrep",
  "stats",
  "explain",
] as const;

/** Refuses any of `others` beside any of `these`, which is better than leaving one without effect. */
export function refuseTogether(args: GrepArguments, these: readonly FlagName[], others: readonly FlagName[]): void {
  const [one, other] = [anyOf(args, these), anyOf(args, others)];
  if (one && other) throw usageError(`--${one} cannot be used with --${other}; leave one out`);
}
