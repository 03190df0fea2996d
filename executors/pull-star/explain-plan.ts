import { readsBackward } from "../factors/candidate-checker.js";
import { describeNode, describeSet, describeSets, plural } from "../lowering/describe.js";
import type { Query } from "../query/query.js";
import type { ScanFilter } from "../scan/scan-filter.js";
import type { FactorLookup } from "./factor-lookup.js";
import type { Plan, Planner } from "./planner.js";

const MAX_LISTED = 12;

/** The plan as numbered steps. Hit counts are exact, for the segments as stored. */
export function explainPlan(query: Query, planner: Planner, plan: Plan): string {
  const { factor, lookup } = plan;
  if (factor.tokens.length === 0) return "1. nothing can match: the text lacks a byte that the pattern needs";
  if (plan.motif !== undefined) return `1. ${scanHeading(query)}, matching the whole pattern as a motif, in bitmaps`;
  const filter = planner.filterFor(factor);
  const steps = [lookup === undefined ? describeScan(query, filter) : describeLookup(query, lookup)];
  const { prefix } = factor;
  if (lookup === undefined ? filter?.matchLength : factor.exact) steps.push("report the candidates: each is a match");
  else {
    const { alphabet } = query.corpus.statistics;
    const spread = prefix.maxLength > prefix.minLength ? `${prefix.minLength} to ` : "";
    if (lookup !== undefined || filter !== undefined) {
      if (readsBackward(factor)) steps.push(`read backward over ${describeNode(prefix, alphabet)} to find the start`);
      else if (prefix.maxLength > 0) steps.push(`step back ${spread}${plural(prefix.maxLength, "byte")} to the start`);
    }
    steps.push("verify forward with the DFA");
  }
  return steps.map((step, at) => `${at + 1}. ${step}`).join("\n");
}

function listed(heading: string, lines: readonly string[]): string {
  const rest = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return [heading, ...lines.slice(0, MAX_LISTED), ...rest].join("\n     ");
}

function scanHeading({ corpus, from, to }: Query): string {
  return `scan ${plural(to - from - (corpus.documents.at(to - 1) - corpus.documents.at(from) + 1), "byte")}`;
}

function describeScan(query: Query, filter: ScanFilter | undefined): string {
  const heading = scanHeading(query);
  if (filter === undefined) return `${heading}: nothing is selective, so every position is a candidate`;
  const { alphabet } = query.corpus.statistics;
  const lines = filter.rows.map((row) => {
    const tests = row.toSorted((a, b) => a.offset - b.offset).slice(0, MAX_LISTED);
    const text = tests
      .map(
        ({ set, offset, count }) =>
          `${describeSet(filter.sets[set], alphabet)}${count > 1 ? `{${count}}` : ""} at ${offset}`,
      )
      .join(", ");
    return row.length > tests.length ? `${text}, …` : text;
  });
  return listed(`${heading} with a SIMD filter for`, lines);
}

function describeLookup({ corpus }: Query, lookup: FactorLookup): string {
  const { alphabet } = corpus.statistics;
  const found = corpus.segments.map((segment) => lookup.inSegment(segment, Infinity));
  const lines = lookup.tokens.map(({ sets }, token) => {
    const hits = found.flatMap((each) => each?.hits[token] ?? []);
    const partial = hits.filter(({ from, to }) => to - from < sets.length);
    const total = (list: typeof hits): number => list.reduce((sum, { count }) => sum + count, 0);
    const line = `${describeSets(sets, alphabet)}: ${plural(total(hits), "hit")}`;
    if (partial.length === 0) return line;
    const { from, to } = partial.reduce((most, each) => (each.count > most.count ? each : most));
    const share = total(partial) === total(hits) ? "all" : total(partial).toLocaleString("en-US");
    return `${line}, ${share} on a part such as ${describeSets(sets.slice(from, to), alphabet)} and checked in the text`;
  });
  return listed(`look up ${plural(lines.length, "token")} in the index`, lines);
}
