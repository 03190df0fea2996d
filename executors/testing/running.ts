/** Running a pattern in tests, with any executor or with a plan that the planner would not choose. */
import { expect } from "vitest";
import { DEFAULT_BACKEND } from "../../ds-lib/backends/registry.js";
import { corpusInMemory } from "../../ds-lib/corpus/load-corpus.js";
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { DfaVerifier } from "../automata/verifier.js";
import { Program } from "../backtracking/program.js";
import { RangeChecker } from "../confirming/range-checker.js";
import { StartChecker } from "../confirming/start-checker.js";
import { Execution } from "../execute.js";
import { findFactors } from "../factors/factors.js";
import { Deadline } from "../limits/limits.js";
import { plannedExecutor } from "../pull-star/planned-executors.js";
import { MatchBuffer } from "../query/match-buffer.js";
import { parsePattern } from "../syntax/parse.js";

/** More runs, or other seeds, for a longer hunt. */
export const EFFORT = Number(process.env.PULLSTAR_TEST_EFFORT ?? 1);
export const seed = Number(process.env.PULLSTAR_TEST_SEED ?? 2);

export function index(documents, backend = DEFAULT_BACKEND, segmentBytes = 1 << 24) {
  const named = documents.map((text) => ({ name: "", bytes: Buffer.from(text) }));
  return corpusInMemory(named, backend, backend.defaults, segmentBytes);
}

/** Matches as [offset, length]. `pattern` is a string, a RegExp or a syntax tree. */
export function find(corpus, pattern, flags = "", options = {}) {
  const syntax = pattern.kind
    ? pattern
    : parsePattern(pattern, { ignoreCase: flags.includes("i"), dotAll: flags.includes("s") });
  const { positions, lengths, count } = new Execution(corpus, syntax, options).collect();
  if (options.limit === undefined) expect(new Execution(corpus, syntax, options).count()).toBe(count);
  return Array.from({ length: count }, (_, at) => [positions[at] - corpus.documents.at(positions[at]), lengths[at]]);
}

/** Each match's bounds, then those of its groups, in a corpus of one document. */
export function findGroups(corpus, syntax, options = {}) {
  const execution = new Execution(corpus, syntax, options);
  const { positions, lengths, count } = execution.collect();
  return Array.from({ length: count }, (_, at) => [
    ...execution.groups.find(positions[at], lengths[at], at === 0 ? 0 : positions[at - 1] + lengths[at - 1]),
  ]);
}

/** Leftmost matches as [start, end], with every position tried by compiled code if the pattern can be compiled. */
export function findCompiled(corpus, syntax, options = {}) {
  const query = { corpus, report: "leftmost", from: 0, to: corpus.length, wanted: Infinity, deadline: new Deadline() };
  const progress = { next: 0, found: new MatchBuffer() };
  const program = new Program(syntax, corpus, options, false);
  const starts = new StartChecker(program, query, progress);
  Array.from(new RangeChecker(program, starts, query, progress, true).check([0, corpus.length]));
  const { positions, lengths, count } = progress.found;
  return Array.from({ length: count }, (_, at) => [positions[at], positions[at] + lengths[at]]);
}

/** The DFA tried at every position, in JavaScript: no index, no filter and no kernel. */
export const plain = {
  *run(query, progress) {
    new DfaVerifier(query, progress, new TextWindow(query.corpus)).tryUpTo(query.to);
    yield;
  },
  explain: () => "",
};

/** On small texts the planner often scans. These take factor `pick` through the index, whatever it costs. */
export function forced(pick, onIndex = () => {}) {
  const factorOf = ({ root, corpus }) => {
    const factors = [...findFactors(root, corpus, false), ...findFactors(root, corpus, true)];
    return factors[pick % factors.length];
  };
  const through = (costs) =>
    plannedExecutor((planner, query) => {
      const plan = planner.indexPlan(factorOf(query), Infinity, costs);
      if (plan?.candidates > 0) onIndex();
      return plan ? { ...plan, cost: Infinity } : planner.scanPlan(factorOf(query));
    });
  return {
    "index to the end": through({ step: 0, locate: 1, seek: 1, byte: 1 }),
    "index, then text": through({ step: 1e6, locate: 1, seek: 1, byte: 1 }),
    "scan for that factor": plannedExecutor((planner, query) => planner.scanPlan(factorOf(query))),
  };
}
