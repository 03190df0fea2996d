/** Seeded texts, and command lines that mix all of ripgrep's options. */
import { gzipSync } from "node:zlib";

type Random = (below: number) => number;

const WORDS = [
  "foo",
  "Foo",
  "bar",
  "foobar",
  "baz",
  "x",
  "12",
  "a.b",
  "foo_1",
  "-",
  '"q"',
  "é",
  "Привет",
  "e\u0301",
  "😀",
  "\\",
];
const PATTERNS = [
  ...[
    "foo",
    "foo",
    "ba[rz]",
    "^foo",
    "x$",
    "^$",
    "^",
    "$",
    "",
    "\\bx\\b",
    "o+",
    "x*",
    "[0-9]+|foo_",
    "F?oo.*z",
    "nothing",
    ".",
  ],
  ...[
    "(fo+)(bar)?",
    "(?P<n>\\w+) (\\w+)",
    "\\w+",
    "\\W",
    "\\s+",
    "\\b",
    "привет",
    "\\p{Cyrillic}+",
    "é",
    "[^a-z]",
    "(?i)BAR",
  ],
  ...["(?-u)\\xE9", "a.b", "^\\s*\\S", "[a-z&&[^o]]{3}", "\\d{2}", "a(", "\\r", "o.?$", "\\x00"],
];
const ACROSS_LINES = ["foo\\nbar", "x\\s+\\w+", "\\n\\n", "\\n", "baz\\n", "(?s)12.*?foo", "\\w+\\r?\\n\\w", "o\\s*"];
const PCRE = ["^(?=.*foo)(?=.*bar)", "(?<=foo)\\w+", "(\\w)\\1", "foo(?!bar)", "foo\\K\\w+", "(?<![a-z])x"];

/** For patterns that are put together at random. */
const ATOMS = [
  ...["foo", "o", "x", "ba", "F", "é", "и", " ", "1", "-", ".", "\\w", "\\W", "\\d", "\\s", "\\S", "\\.", "\\t"],
  ...["[a-f]", "[^o]", "[[:alpha:]]", "[^\\s\\d]", "\\pL", "\\p{Lu}", "\\x{1F600}", "(?i:f)", "(?s:.)"],
];
const ASSERTIONS = ["^", "$", "^", "$", "\\b", "\\b", "\\B", "\\A", "\\z"];
const REPEATS = ["*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{0,2}?"];

function randomPattern(random: Random, depth = 2): string {
  const pick = (items: readonly string[]): string => items[random(items.length)];
  const piece = (): string => {
    if (random(6) === 0) return pick(ASSERTIONS);
    const grouped = depth > 0 && random(4) === 0;
    const atom = grouped ? `(${pick(["", "", "?:"])}${randomPattern(random, depth - 1)})` : pick(ATOMS);
    return random(3) === 0 ? atom + pick(REPEATS) : atom;
  };
  const branch = Array.from({ length: 1 + random(3) }, piece).join("");
  return random(5) === 0 ? `${branch}|${randomPattern(random, 0)}` : branch;
}

const split = (lines: string): string[][] =>
  lines
    .trim()
    .split(/\s+/)
    .map((words) => words.split("·"));
const COMMON = split(`
  -i -S -s -w -x -v -n -N -b --column -H -I -o -0 --heading -A1 -A3 -B2 -C1 -C=2 -m1 -m3 -F --color=always --vimgrep --stats
  --passthru --trim -M8 -M20 --max-columns-preview -r·[$1|$n|$0$$] -r· -r·\\n --crlf -a --binary -uuu --stop-on-nonmatch -p
  -c --count-matches -l --files-without-match --json --json -q --include-zero -U --no-unicode`);
const RARE = split(`
  --no-heading --no-column --no-byte-offset --no-json --no-stats --no-trim --no-text --no-binary --no-crlf --no-multiline
  --no-invert-match --no-fixed-strings --no-include-zero --no-max-columns-preview --unicode --null-data --multiline-dotall
  --context-separator=\\x41\\t --context-separator= --no-context-separator --field-match-separator=| --field-match-separator=
  --field-context-separator=\\0 --path-separator=\\\\ --path-separator=/ --color=never --color=ansi --colors=match:none
  --color=always·--colors=highlight:bg:yellow --color=always·--colors=line:fg:0x10,2,3·--colors=path:style:underline
  --color=always·--colors=match:style:intense·--colors=column:bg:200 --color=always·--hyperlink-format=vscode
  --color=always·--hyperlink-format=default --color=always·--hyperlink-format=a://{host}{{{path}}}{line}·--hostname-bin=uname
  -z --no-search-zip --pre=cat·--pre-glob=*.o --pre=rev·--pre-glob=*.py --no-pre -E·none -E·latin1 -E·utf-16le -E·auto --no-encoding
  --mmap --no-mmap -j1 -j0 --dfa-size-limit=1M --regex-size-limit=100M --line-buffered --block-buffered --no-messages
  --no-ignore-messages --no-config --engine=auto --engine=default --auto-hybrid-regex --no-pcre2 --sortr=path --sort=modified
  --sortr=modified --sort-files -u -uu -. --files --files -m0 -M0 -A0 --passthrough --maxdepth=2 -e·bar -f·/dev/null
  --no-multiline-dotall --no-pcre2-unicode --pcre2-unicode --no-auto-hybrid-regex --no-sort-files·--sort=path --messages
  --ignore-messages --no-line-buffered --no-block-buffered --no-hidden --ignore --no-follow --no-one-file-system --require-git
  --no-ignore-files --ignore-files --no-glob-case-insensitive --no-ignore-file-case-insensitive --max-filesize=1K -M1
  -E·utf-8 -E·shift_jis -r·\${1}é$2 -C0 -B0 -B9 --color=always·--colors=path:none·--colors=match:bg:red·--colors=match:style:nobold`);

/** What editors and agents send, before the pattern. */
const CLIENTS = split(`
  --hidden·--no-require-git·--crlf·--no-config·--json·--engine·auto·--follow·--max-filesize·17179869184·-g·!**/.git·-g·!**/a.b
  --color=never·--no-heading·--with-filename·--line-number·--column·--smart-case
  --null·--line-buffered·--color=never·--max-columns=1000·--path-separator·/·--smart-case·--no-heading·-n·--search-zip
  --vimgrep·-uu --hidden·--max-columns·500·-n·-C2 --files·--hidden·--sortr=modified`);

export function randomText(random: Random): string | Uint8Array {
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)];
  const ends = pick([["\n"], ["\n"], ["\n"], ["\n"], ["\r\n"], ["\n", "\r\n", "\r"]]);
  const line = (): string =>
    pick(["", "", "", "  ", "\t"]) + Array.from({ length: random(5) }, () => pick(WORDS)).join(" ");
  const text =
    Array.from({ length: pick([0, 1, 2, 6, 14]) }, () => line() + pick(ends)).join("") + pick(["", "", line()]);
  const kind = random(24);
  const withByte = (byte: number): Buffer => {
    const bytes = Buffer.from(text);
    const at = random(bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), Buffer.of(byte), bytes.subarray(at)]);
  };
  if (kind < 2) return withByte(0);
  if (kind < 4) return withByte(pick([0xe9, 0xff, 0x1b]));
  if (kind === 4) return `\ufeff${text}`;
  return kind === 5 ? Buffer.from(`\ufeff${text}`, "utf16le") : text;
}

/** Several of ripgrep's buffers long, with text at the ends and in the middle. */
function longText(random: Random, width: number, zero: string): Uint8Array {
  const filler = (): string => `${"%".repeat(width)}\n`.repeat(Math.ceil(random(120_000) / width));
  // With UTF-16's mark, all of it would be one line.
  const text = (): Uint8Array => Buffer.from(randomText(random)).filter((byte) => byte !== 0 && byte !== 0xfe);
  const parts = [text(), filler(), text(), filler(), text()];
  return Buffer.concat(parts.toSpliced(2 + random(3), 0, zero).map((part) => Buffer.from(part)));
}

/** A binary file that starts as text. Where ripgrep gives it up depends on its buffers, which context and decoding move. */
export const LATE_ZERO = "late.bin";

/** Files that every tree has besides its own. */
export function specialFiles(random: Random): Record<string, string | Uint8Array> {
  return {
    "packed.gz": gzipSync(randomText(random)),
    "genes.fa": ">foo\nba\nr\n",
    empty: "",
    // A line that outgrows ripgrep's buffer would change where it gives up later binary files.
    "long.txt": longText(random, 9000, ""),
    [LATE_ZERO]: longText(random, 900, "\0"),
  };
}

const anyIs = (words: readonly string[], form: RegExp): boolean => words.some((word) => form.test(word));
export const hasContext = (words: readonly string[]): boolean => anyIs(words, /^-[ABC]/);
export const movesBuffers = (words: readonly string[]): boolean =>
  anyIs(words, /^-[ABCE]|^--passthr/) ||
  hasWordEdge(words) ||
  (anyIs(words, /^-v$/) && anyIs(words, /^--(?:stats|json)$/));
export const hasWordEdge = (words: readonly string[]): boolean => anyIs(words, /^-w$|\\[bB]/);

/** Of an empty line. Each atom that V8 would not know matches some character. */
function mayMatchEmpty(pattern: string): boolean {
  const known = pattern.replace(/\\pL|\\[px]\{\w+\}|\[\[:alpha:\]\]/g, "x").replace(/\(\?[is]:/g, "(");
  try {
    return new RegExp(known.replaceAll("\\z", "$")).test("");
  } catch {
    return false;
  }
}

/** Whether docs/ripgrep.md lists the case as one that differs. */
function isListed(words: readonly string[]): boolean {
  const has = (form: RegExp): boolean => anyIs(words, form);
  const takesLineEnds = has(/\\[sW]|\[\^|\(\?s|^--multiline-dotall$/);
  if (has(/^-v$/) && (has(/^--stop-on-nonmatch$/) || (has(/^-U$/) && has(/^-m/)))) return true;
  if (has(/^--crlf$/) && (has(/\\r/) || (has(/^-P$/) && takesLineEnds))) return true;
  if (has(/^-U$/) && takesLineEnds && has(/(?<!\[)\^|\\[bB]/)) return true;
  const pattern = words[words.length - 1];
  const matchesEmpty = mayMatchEmpty(pattern);
  if (has(/^-U$/) && has(/^-m/) && (takesLineEnds || /[$^]/.test(pattern)) && has(/^-[rAC]|^--passthr/)) return true;
  if (has(/^-U$/) && has(/^-m/) && has(/^-r$/)) return true;
  if (has(/^-U$/) && has(/^-[BC]/) && matchesEmpty) return true;
  const atEdges = has(/^-[wx]$/) || /(?<!\[)\^|\\B/.test(pattern);
  if (matchesEmpty && has(/^-P$/) && (atEdges || has(/^--crlf$/))) return true;
  if (matchesEmpty && has(/^--(?:crlf|null-data)$/) && has(/^-[wx]$|\\B/)) return true;
  const showsMatches = has(/^--(?:json|vimgrep|column|color=a)|^-[opr]$|^-M|^--max-columns/);
  if (has(/^-U$/) && has(/^-v$/) && has(/^-[ABC]|^--passthr/) && showsMatches) return true;
  if (has(/^-U$/) && has(/^--vimgrep$/) && has(/^-r$/)) return true;
  if (has(/^-v$/) && has(/^-m/) && has(/^-[AC]/)) return true;
  if (has(/^--hyperlink-format/) && has(/^--path-separator=[^/]/)) return true;
  return has(/\\A/) || (has(/\\z/) && !has(/^-U$/));
}

/** Flags and a pattern, each with its value. */
export function randomCommand(random: Random): string[][] {
  const words = anyCommand(random);
  return isListed(words.flat()) ? randomCommand(random) : words;
}

function anyCommand(random: Random): string[][] {
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)];
  const flags = Array.from({ length: random(6) }, () => pick(random(4) === 0 ? RARE : COMMON));
  if (random(12) === 0) flags.unshift(pick(CLIENTS));
  const kind = random(12);
  if (kind === 0) return [...flags, [pick(["-P", "--engine=auto"])], ["-e", pick(PCRE)]];
  if (kind < 3) return [...flags, ["-U"], ["-e", pick(ACROSS_LINES)]];
  if (kind === 3) return [...flags, [pick(["-P", "-U", "-i"])], ["-e", randomPattern(random)]];
  return [...flags, ["-e", kind < 7 ? randomPattern(random) : pick(PATTERNS)]];
}
