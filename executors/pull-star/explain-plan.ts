import { readsBackward } from "../factors/candidate-checker.js";
import type { Factor } from "../factors/factors.js";
import { describeNode, describeSet, describeSets, plural } from "../lowering/describe.js";
import type { Query } from "../query/query.js";
import type { RangeFilter } from "../query/range-filter.js";
import type { RowFilter } from "../scan/scan-filter.js";
import type { FactorLookup } from "./factor-lookup.js";
import type { Plan, Planner } from "./planner.js";

const MAX_LISTED = 12;
const REPORT = "Report each of those places as a match.";
const VERIFY = "Run the pattern from there, and report what matches.";

/** The plan as numbered sentences. Counts are exact, for the segments as stored. */
export function explainPlan(query: Query, planner: Planner, plan: Plan): string {
  return stepsOf(query, planner, plan)
    .map((step, at) => `${at + 1}. ${step}`)
    .join("\n");
}

function stepsOf(query: Query, planner: Planner, { factor, lookup, ranges, bitmaps }: Plan): string[] {
  if (factor.tokens.length === 0) return ["Nothing can match: the text lacks a byte that the pattern needs."];
  if (lookup !== undefined)
    return [describeLookup(query, lookup), ...(factor.exact ? [REPORT] : checks(query, factor))];
  const steps = ranges === undefined ? [] : [describeRanges(query, ranges)];
  const scan = ranges === undefined ? `Scan all ${plural(textBytes(query), "byte")}` : "Scan those blocks";
  if (bitmaps !== undefined)
    return [...steps, `${scan}, matching the whole pattern at every place at once, in bitmaps.`];
  const filter = planner.filterFor(factor);
  if (filter === undefined) return [...steps, `${scan}, running the pattern from every place: nothing in it is rare.`];
  if (filter.kind === "buckets") {
    const strings = factor.tokens.map(({ sets }) => quoted(describeSets(sets, query.corpus.statistics.alphabet)));
    const offsets = filter.offsets.toSorted((a, b) => a - b).join(", ");
    steps.push(listed(`${scan} for the places whose bytes at offsets ${offsets} fit one of these`, strings));
    return [...steps, ...checks(query, factor)];
  }
  steps.push(listed(`${scan} for the places that have`, describeFilter(query, filter)));
  return [...steps, ...(filter.matchLength ? [REPORT] : checks(query, factor))];
}

function checks({ corpus }: Query, factor: Factor): string[] {
  const { prefix } = factor;
  if (prefix.maxLength === 0) return ["Run the pattern from each of those places, and report what matches."];
  if (readsBackward(factor)) {
    const skipped = quoted(describeNode(prefix, corpus.statistics.alphabet));
    return [`From each of those places, read backward over ${skipped} to where a match could start.`, VERIFY];
  }
  const spread = prefix.maxLength > prefix.minLength ? `${prefix.minLength} to ` : "";
  return [`From each of those places, step back ${spread}${plural(prefix.maxLength, "byte")}.`, VERIFY];
}

function quoted(pattern: string): string {
  return `\`${pattern}\``;
}

function listed(heading: string, lines: readonly string[]): string {
  const rest = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return [`${heading}:`, ...lines.slice(0, MAX_LISTED), ...rest].join("\n     ");
}

function textBytes({ corpus, from, to }: Query): number {
  return to - from - (corpus.documents.at(to - 1) - corpus.documents.at(from) + 1);
}

function describeRanges({ corpus, from, to }: Query, filter: RangeFilter): string {
  let kept = 0;
  for (const extent of corpus.extents.filter(({ start, end }) => start < to && end > from)) {
    const ranges = filter.rangesIn(extent);
    for (let at = 0; at < ranges.length; at += 2)
      kept += Math.max(0, Math.min(to, ranges[at + 1]) - Math.max(from, ranges[at]));
  }
  const share = `${Number(((100 * kept) / (to - from)).toPrecision(3))}% of the text`;
  return `Keep the blocks that may hold ${filter.describe()}. They have ${plural(kept, "byte")}, ${share}.`;
}

function describeFilter({ corpus }: Query, { rows }: RowFilter): string[] {
  return rows.map(({ probes, tests: others }, number) => {
    const row = [...probes, ...others];
    const tests = row.toSorted((a, b) => a.offset - b.offset).slice(0, MAX_LISTED);
    const parts = tests.map(({ set, offset, count }) => {
      const bytes = describeSet(set, corpus.statistics.alphabet);
      return `${quoted(count > 1 ? `${bytes}{${count}}` : bytes)} at offset ${offset}`;
    });
    return `${number > 0 ? "or " : ""}${parts.join(", ")}${row.length > tests.length ? ", …" : ""}`;
  });
}

function describeLookup({ corpus }: Query, lookup: FactorLookup): string {
  const { alphabet } = corpus.statistics;
  const found = corpus.segments.map((segment) => lookup.inSegment(segment, Infinity));
  const lines = lookup.tokens.map(({ sets }, token) => {
    const hits = found.flatMap((each) => each?.hits[token] ?? []);
    const partial = hits.filter(({ from, to }) => to - from < sets.length);
    const places = plural(
      hits.reduce((sum, { count }) => sum + count, 0),
      "place",
    );
    const whole = quoted(describeSets(sets, alphabet));
    if (partial.length === 0) return `${whole} is in ${places}.`;
    const { from, to } = partial.reduce((most, each) => (each.count > most.count ? each : most));
    const part = quoted(describeSets(sets.slice(from, to), alphabet));
    return `${whole} may be in ${places}, found by a part such as ${part}. The rest is compared with the text.`;
  });
  return listed(`Look up ${plural(lines.length, "string")} in the index`, lines);
}
