/** From flags to the one request that they stand for. */
import { fstatSync } from "node:fs";
import { STDIN } from "../../../construct/sources/source-reader.js";
import { readTextFile } from "../../../construct/sources/text-file.js";
import { usageError } from "../../../ds-lib/errors.js";
import type { ExecutorName } from "../../../executors/execute.js";
import type { FileChoice } from "../../../search/lines/haystack.js";
import type { Notices } from "../../../search/lines/notices.js";
import type { Selection } from "../../../search/lines/sink.js";
import { type SearchRequest, searchRequest } from "../../../search/query/request.js";
import type { LineRequest, RecordChoice } from "../../../search/searcher/line-searcher.js";
import { integerFlag } from "../../cli/arguments.js";
import { anyOf, CONTEXT_FLAGS, type GrepArguments, lastOf, NEAR_FLAGS, RECORD_FLAGS, refuseTogether } from "./flags.js";

const OPERATORS = /[\\^$.*+?()[\]{}|]/;

export function requestOf(args: GrepArguments, notices: Notices): LineRequest {
  const files = filesOf(args);
  const selection = selectionOf(args);
  const near = nearOf(args);
  return { search: searchOf(args, near !== undefined, notices), files, selection, near, records: recordsOf(args) };
}

function filesOf({ flags, operands }: GrepArguments): FileChoice {
  const { index, frozen, hidden, encoding, fasta } = flags;
  const paths = operands.slice(flags.regexp || flags.file || flags.reads !== undefined ? 0 : 1);
  if (paths.includes("")) throw usageError("a path is empty; for this directory, give .");
  const mayReadStdin =
    paths.length === 0 &&
    (index ?? frozen ?? flags.server) === undefined &&
    ![flags.reads, ...(flags.file ?? [])].includes(STDIN);
  const types = [
    ...(flags.type ?? []).map((value) => ({ kind: "select", value }) as const),
    ...(flags["type-not"] ?? []).map((value) => ({ kind: "negate", value }) as const),
  ];
  const ignore = flags["no-ignore"] && false;
  const options = { hidden, ignore, binary: flags.text, encoding, fasta, globs: flags.glob, types };
  return { paths: mayReadStdin && stdinHasText() ? [STDIN] : paths, index, frozen, options };
}

/** As for ripgrep: a terminal or /dev/null is not something to search. */
function stdinHasText(): boolean {
  try {
    const stats = fstatSync(0);
    return stats.isFile() || stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}

function selectionOf(args: GrepArguments): Selection {
  const { flags } = args;
  const both = integerFlag("--context", flags.context, 0);
  const side = (name: "before-context" | "after-context"): number => {
    const own = integerFlag(`--${name}`, flags[name], 0);
    if (lastOf(args, ...CONTEXT_FLAGS) === "context") return both as number;
    return lastOf(args, "context", name) === name ? (own as number) : 0;
  };
  return {
    invert: flags["invert-match"] === true,
    maxCount: integerFlag("--max-count", flags["max-count"], 0),
    before: side("before-context"),
    after: side("after-context"),
  };
}

function searchOf(args: GrepArguments, near: boolean, notices: Notices): SearchRequest {
  const { flags } = args;
  const { prosite, "loose-space": looseSpace } = flags;
  refuseTogether(args, ["prosite"], ["fixed-strings", "loose-space"]);
  const patterns = flags.reads === undefined ? patternsOf(args, notices) : [];
  if (near || looseSpace) requirePlain(args, [...patterns, ...(flags.and ?? []), ...(flags.not ?? [])]);
  const letterCase = lastOf(args, "ignore-case", "smart-case", "case-sensitive");
  const whole = lastOf(args, "word-regexp", "line-regexp");
  const options = {
    fixed: flags["fixed-strings"] ?? looseSpace,
    looseSpace,
    prosite,
    fold: flags.fold,
    ignoreCase: flags.reads === undefined ? letterCase === "ignore-case" : !flags["case-sensitive"],
    dotAll: flags.multiline && flags["multiline-dotall"],
    whole: whole && (whole === "word-regexp" ? ("word" as const) : ("line" as const)),
    lines: !(flags.multiline ?? looseSpace),
    report: (flags.overlap ?? prosite) && ("starts" as const),
    executor: flags.executor as ExecutorName | undefined,
  };
  const smartCase = letterCase === "smart-case" && flags.reads === undefined;
  return searchRequest(patterns, options, { smartCase, eitherForm: true, eachLine: true });
}

/** The first operand, or those of `-e` and `-f`. */
function patternsOf({ flags: { regexp, file }, operands }: GrepArguments, notices: Notices): string[] {
  if (!regexp && !file && operands.length === 0) throw usageError("give a pattern, as in: rxgrep TODO src");
  const typed = regexp ?? (file ? [] : [operands[0]]);
  // Node has replaced such bytes before we see them.
  if (typed.some((pattern) => pattern.includes("\ufffd"))) {
    notices.note("the pattern has U+FFFD, which stands in for bytes that are not UTF-8; give such text with -f");
  }
  const linesOf = (path: string): string[] => {
    const { lines, notice } = readTextFile(path);
    if (notice !== undefined) notices.note(notice);
    const blank = lines.indexOf("");
    if (blank >= 0) notices.note(`line ${blank + 1} of ${path} is empty, and an empty pattern matches anywhere`);
    return lines;
  };
  return [...typed, ...(file ?? []).flatMap(linesOf)];
}

/** `-F` may be left out where it would change nothing. */
function requirePlain({ flags }: GrepArguments, patterns: readonly string[]): void {
  if (flags["fixed-strings"] || !patterns.some((pattern) => OPERATORS.test(pattern))) return;
  const what = flags["loose-space"] ? "--loose-space" : flags.tsv ? "--tsv" : "a search for near matches";
  const remedy =
    flags["both-strands"] || flags.iupac
      ? "write a class of bases as its IUPAC code, such as W for [AT], with --iupac"
      : "add -F to have every character stand for itself";
  throw usageError(`${what} takes plain text, not a regex; ${remedy}`);
}

function nearOf(args: GrepArguments): LineRequest["near"] {
  const { flags } = args;
  const asking = [...NEAR_FLAGS, "tsv", "reads"] as const;
  if (!anyOf(args, asking)) return undefined;
  refuseTogether(args, asking, ["prosite", "loose-space", "fold", ...RECORD_FLAGS]);
  if (flags.hamming && flags.edits === undefined) throw usageError("--hamming needs -k N, the most substitutions");
  const bothStrands = flags["both-strands"] ?? flags.reads !== undefined;
  return { edits: integerFlag("--edits", flags.edits, 0), hamming: flags.hamming, bothStrands, iupac: flags.iupac };
}

function recordsOf(args: GrepArguments): RecordChoice | undefined {
  const { record: unit = "line", and = [], not = [], skip, limit } = args.flags;
  // The other modes have a limit of their own.
  const paged = (skip ?? limit) !== undefined && !anyOf(args, ["tally", "snippets", "html", "tsv", "reads"]);
  if (!paged && !anyOf(args, RECORD_FLAGS)) return undefined;
  refuseTogether(args, [...RECORD_FLAGS, "limit"], [...NEAR_FLAGS, "explain"]);
  if (paged || unit !== "line") refuseTogether(args, ["skip", "limit", "record"], CONTEXT_FLAGS);
  const page = { skip: integerFlag("--skip", skip, 0) ?? 0, limit: integerFlag("--limit", limit, 0) };
  return { unit, and, not, page: paged ? page : undefined };
}
