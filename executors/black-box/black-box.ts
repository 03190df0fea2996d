/**
 * The black-box executor, the baseline of the Sprint work. It asks a back end only to count, locate and read: the
 * literals of a pattern are located, and operators combine their sorted lists. Its cost follows those lists.
 */
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { DfaVerifier } from "../automata/verifier.js";
import type { Node } from "../lowering/byte-tree.js";
import type { Executor, Progress, Query } from "../query/query.js";
import { Evaluator } from "./evaluator.js";
import { explainTree } from "./explain-tree.js";
import { operatorTree, withoutOptionalTail } from "./operators.js";

/** Spans, or positions where there is no list, between pauses. */
const BATCH = 4096;

export const blackBox: Executor = { run, explain };

/** No list leads to an empty match, and only `leftmost` reports those. */
function hasNoList({ root, report }: Query): boolean {
  return report === "leftmost" && root.minLength === 0;
}

/** What the lists must hold. Only `all` needs every length at a start. */
function listedPart({ root, report }: Query): Node {
  return report === "all" || root.minLength === 0 ? root : withoutOptionalTail(root);
}

function* run(query: Query, progress: Progress): Generator<void> {
  const { root, report, to } = query;
  const window = new TextWindow(query.corpus);
  let verifier: DfaVerifier | undefined;
  if (hasNoList(query)) {
    verifier = new DfaVerifier(query, progress, window);
    for (; progress.next < to; yield) verifier.tryUpTo(Math.min(to, progress.next + BATCH));
    return;
  }
  const listed = listedPart(query);
  const spans = new Evaluator(query).matches(operatorTree(listed));
  const { anchors, lengths } = spans;
  const end = spans.seek(to, 0);
  for (let at = spans.seek(progress.next, 0); at < end; yield) {
    for (const stop = Math.min(end, at + BATCH); at < stop; at++) {
      const start = anchors[at];
      if (start < progress.next) continue;
      if (report === "leftmost" && (listed !== root || (at + 1 < end && anchors[at + 1] === start))) {
        // Lists do not say which of several lengths the pattern prefers.
        verifier ??= new DfaVerifier(query, progress, window);
        verifier.tryAt(start);
        query.deadline.check();
      } else {
        progress.found.push(start, lengths[at]);
        if (report !== "all") progress.next = start + (report === "starts" ? 1 : lengths[at]);
      }
    }
  }
}

function explain(query: Query): string {
  if (hasNoList(query)) return "1. Run the DFA at every position, since no list leads to an empty match.";
  const { corpus, root, report } = query;
  const tree = explainTree(operatorTree(listedPart(query)), new Evaluator(query), corpus.statistics.alphabet);
  const last = {
    all: "Report the list.",
    starts: "Report the shortest match at each start.",
    leftmost: `Report the matches that do not overlap.${root.minLength < root.maxLength ? " Where one start has several lengths, the DFA chooses." : ""}`,
  };
  return `${["1. Combine sorted lists of hits, from the leaves up:", ...tree].join("\n     ")}\n2. ${last[report]}`;
}
