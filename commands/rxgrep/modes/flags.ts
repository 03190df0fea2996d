export const BEYOND_GREP_FLAGS = {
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

/** Each of these asks for near matches. */
export const NEAR_FLAGS = ["edits", "hamming", "both-strands", "iupac"] as const;
