/** What the patterns mean under `-k`, `--prosite`, `--loose-space` and their kin. */

import { usageError } from "../../../ds-lib/errors.js";
import { findExecutor } from "../../../executors/execute.js";
import { MatchBuffer } from "../../../executors/query/match-buffer.js";
import { whole } from "../../../executors/syntax/parse.js";
import type { Syntax } from "../../../executors/syntax/syntax-tree.js";
import { mergeHits, NearFinder, type NearHit } from "../../../search/features/near/near-finder.js";
import type { NearOptions } from "../../../search/features/near/near-matches.js";
import { parseProsite } from "../../../search/query/prosite.js";
import { integerFlag } from "../../cli/arguments.js";
import type { Job } from "../job.js";
import { type Finder, type MatchStream, type RegexSettings, regexFinder } from "../matching/finder.js";
import { combinePatterns, ignoresCase } from "../matching/patterns.js";
import { type Haystack, positionsOf } from "../sources/haystack.js";
import { refuseTogether } from "./conflicts.js";
import { NEAR_FLAGS } from "./flags.js";

const OPERATORS = /[\\^$.*+?()[\]{}|]/g;
const HITS_PER_BATCH = 256;

/** A plain search, in one of these notations. */
export function run(job: Job): boolean {
  return job.grep(finderOf(job));
}

export function wantsNear({ flags }: Job): boolean {
  return NEAR_FLAGS.some((name) => name in flags);
}

export function finderOf(job: Job): Finder {
  return wantsNear(job) ? nearFinder(job) : regexFinder(syntaxOf(job), regexSettingsOf(job));
}

export function syntaxOf(job: Job, patterns = job.patterns): Syntax {
  const { flags, patternSettings } = job;
  refuseTogether(job, ["prosite"], ["fixed-strings", "loose-space"]);
  if (flags.prosite) {
    const motifs: Syntax = { kind: "union", options: patterns.map(parseProsite) };
    return patternSettings.whole === undefined ? motifs : whole(patternSettings.whole, motifs);
  }
  if (!flags["loose-space"]) return job.syntax(patterns);
  const loose = plainPatterns(job, "--loose-space", patterns).map((text) =>
    text.replace(OPERATORS, "\\$&").replace(/\s+/g, "\\s+"),
  );
  return combinePatterns(loose, { ...patternSettings, fixed: false, multiline: true });
}

export function regexSettingsOf({ flags }: Job): RegexSettings {
  return {
    overlap: (flags.overlap ?? flags.prosite) === true,
    multiline: (flags.multiline ?? flags["loose-space"]) === true,
    executor: findExecutor(flags.executor ?? "pull-star"),
  };
}

export function nearOptionsOf(job: Job, patterns: readonly string[]): NearOptions {
  const { flags } = job;
  refuseTogether(job, [...NEAR_FLAGS, "tsv", "reads"], ["word-regexp", "line-regexp", "prosite", "loose-space"]);
  if (flags.hamming && flags.edits === undefined) throw usageError("--hamming needs -k N, the most substitutions");
  return {
    edits: integerFlag("--edits", flags.edits, 0),
    hamming: flags.hamming,
    bothStrands: flags["both-strands"],
    iupac: flags.iupac,
    ignoreCase: ignoresCase(patterns, { ...job.patternSettings, fixed: true }),
    lines: !flags.multiline,
    report: flags.overlap ? "starts" : "best",
  };
}

/** `-F` may be left out where it would change nothing. */
export function plainPatterns(job: Job, what: string, patterns = job.patterns): readonly string[] {
  if (job.patternSettings.fixed || patterns.every((pattern) => pattern.search(OPERATORS) < 0)) return patterns;
  const remedy =
    job.flags["both-strands"] || job.flags.iupac
      ? "write a class of bases as its IUPAC code, such as W for [AT], with --iupac"
      : "add -F to have every character stand for itself";
  throw usageError(`${what} takes plain text, not a regex; ${remedy}`);
}

function nearFinder(job: Job): Finder {
  const patterns = plainPatterns(job, "a search for near matches");
  const options = nearOptionsOf(job, patterns);
  const { executor } = regexSettingsOf(job);
  const finderIn = (haystack: Haystack): NearFinder =>
    new NearFinder(haystack.corpus, {
      ...options,
      ...positionsOf(haystack),
      executor: haystack.indexPath === undefined ? "scan" : executor,
    });
  return {
    spansLines: !options.lines,
    find(haystack) {
      const finder = finderIn(haystack);
      return streamOf(mergeHits(patterns.map((pattern) => finder.find(pattern))));
    },
    explain: (haystack) => patterns.map((pattern) => finderIn(haystack).explain(pattern)).join("\n"),
  };
}

/** A stretch that is near two strings, or one on both strands, comes once. */
export function streamOf(hits: Iterable<Pick<NearHit, "position" | "length">>): MatchStream {
  const found = new MatchBuffer();
  const rest = hits[Symbol.iterator]();
  let last = { position: -1, length: 0 };
  return {
    found,
    skipTo() {},
    nextBatch() {
      found.count = 0;
      for (let next = rest.next(); !next.done; next = rest.next()) {
        const { position, length } = next.value;
        if (position !== last.position || length !== last.length) found.push(position, length);
        last = next.value;
        if (found.count === HITS_PER_BATCH) break;
      }
      return found.count > 0;
    },
  };
}
