import { fstatSync } from "node:fs";
import { STDIN } from "../../construct/sources/source-reader.js";
import { readTextFile } from "../../construct/sources/text-file.js";
import { usageError } from "../../ds-lib/errors.js";
import { findExecutor } from "../../executors/execute.js";
import type { Syntax } from "../../executors/syntax/syntax-tree.js";
import type { GrepArguments } from "./flags.js";
import { type Finder, regexFinder } from "./matching/finder.js";
import { combinePatterns, type PatternSettings } from "./matching/patterns.js";
import { Searcher } from "./matching/searcher.js";
import type { Messages } from "./messages.js";
import { createPrinter } from "./printing/create-printer.js";
import type { Output } from "./printing/output.js";
import type { Printer } from "./printing/printer.js";
import { type Layout, lastOf, layoutOf, type Selection, selectionOf } from "./settings.js";
import type { Stretch } from "./sources/haystack.js";
import { Sources } from "./sources/sources.js";

/**
 * One command line, and the three stages that answer it: `stretches` says where the text is, a Finder finds matches
 * in it, and a Printer writes the lines. A mode replaces any of them and keeps the rest.
 */
export class Job {
  readonly flags: GrepArguments["flags"];
  readonly selection: Selection;
  /** As typed. Empty for the working directory, or for the whole of `--index`. */
  readonly paths: readonly string[];
  readonly patternSettings: PatternSettings;
  private readonly sources: Sources;
  private knownPatterns: string[] | undefined;

  constructor(
    readonly args: GrepArguments,
    readonly output: Output,
    readonly messages: Messages,
  ) {
    const { flags, operands } = args;
    this.flags = flags;
    const paths = operands.slice(flags.regexp || flags.file || flags.reads !== undefined ? 0 : 1);
    if (paths.includes("")) throw usageError("a path is empty; for this directory, give .");
    const mayReadStdin =
      paths.length === 0 &&
      flags.index === undefined &&
      !flags.frozen &&
      ![flags.reads, ...(flags.file ?? [])].includes(STDIN);
    this.paths = mayReadStdin && stdinHasText() ? [STDIN] : paths;
    this.selection = selectionOf(args);
    this.sources = new Sources(flags, this.messages);
    this.patternSettings = {
      fixed: flags["fixed-strings"] === true,
      letterCase: lastOf(args, "ignore-case", "smart-case", "case-sensitive") ?? "case-sensitive",
      whole: ({ "word-regexp": "word", "line-regexp": "line", none: undefined } as const)[
        lastOf(args, "word-regexp", "line-regexp") ?? "none"
      ],
      multiline: flags.multiline === true,
      dotAll: flags.multiline === true && flags["multiline-dotall"] === true,
    };
  }

  /** The first operand, or those of `-e` and `-f`. */
  get patterns(): readonly string[] {
    const { regexp, file } = this.flags;
    if (!regexp && !file && this.args.operands.length === 0) throw usageError("give a pattern, as in: rxgrep TODO src");
    if (this.knownPatterns !== undefined) return this.knownPatterns;
    const typed = regexp ?? (file ? [] : [this.args.operands[0]]);
    // Node has replaced such bytes before we see them.
    if (typed.some((pattern) => pattern.includes("\ufffd"))) {
      this.messages.note(
        "the pattern has U+FFFD, which stands in for bytes that are not UTF-8; give such text with -f",
      );
    }
    this.knownPatterns = [...typed, ...(file ?? []).flatMap((path) => this.linesOf(path))];
    return this.knownPatterns;
  }

  /** A mode that gets its text elsewhere says itself whether there are `severalFiles`. */
  layout(severalFiles = this.paths.length > 1 || this.sources.holdsSeveral(this.paths[0])): Layout {
    const onlyStdin = this.paths.length === 1 && this.paths[0] === STDIN;
    return layoutOf(this.args, { terminal: this.output.terminal, severalFiles, onlyStdin });
  }

  printer(layout = this.layout()): Printer {
    return createPrinter(layout, this.output, this.flags.quiet === true);
  }

  /** One pattern that matches what any of `patterns` does, under `-F`, `-i`, `-w` and their kin. */
  syntax(patterns = this.patterns): Syntax {
    return combinePatterns(patterns, this.patternSettings);
  }

  finder(syntax = this.syntax()): Finder {
    const { overlap, executor = "pull-star", multiline = false } = this.flags;
    return regexFinder(syntax, { overlap: overlap === true, executor: findExecutor(executor), multiline });
  }

  /** The text to search, in the order of the output. Unless `wholeFiles`, a large file may come in pieces. */
  stretches(wholeFiles: boolean): Iterable<Stretch> {
    return this.sources.stretches(this.paths, wholeFiles ? undefined : this.selection.before);
  }

  /** Prints the lines that `finder` selects, or with `--explain` its plans. Says whether anything was found. */
  grep(finder = this.finder()): boolean {
    const stretches = this.stretches(finder.spansLines);
    if (this.flags.explain) return this.explain(finder, stretches);
    const layout = this.layout();
    const printer = this.printer(layout);
    const searcher = new Searcher(finder, this.selection, printer, () => this.output.flush());
    if (this.selection.maxCount > 0) searcher.search(stretches);
    return printer.finish();
  }

  /** The plan for each index, and the one for the first files that are read directly. */
  private explain(finder: Finder, stretches: Iterable<Stretch>): boolean {
    const explained = new Set<string | undefined>();
    for (const { haystack } of stretches) {
      if (explained.has(haystack.indexPath)) continue;
      explained.add(haystack.indexPath);
      this.output.userString(`${haystack.indexPath ?? "files that are read directly"}: ${finder.explain(haystack)}\n`);
    }
    return true;
  }

  private linesOf(path: string): string[] {
    const { lines, notice } = readTextFile(path);
    if (notice !== undefined) this.messages.note(notice);
    const blank = lines.indexOf("");
    if (blank >= 0) this.messages.note(`line ${blank + 1} of ${path} is empty, and an empty pattern matches anywhere`);
    return lines;
  }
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
