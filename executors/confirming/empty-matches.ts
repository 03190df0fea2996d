import type { Executor } from "../query/query.js";

/** `executor`, without the empty matches that are just where another match ended: ripgrep does not report those. */
export function withRipgrepEmpties(executor: Executor): Executor {
  return {
    explain: (query) => executor.explain(query),
    scanCost: (query) => executor.scanCost?.(query) ?? 0,
    *run(query, progress) {
      const { found } = progress;
      // At most every other match is dropped.
      const batches = executor.run(
        query.wanted === Infinity ? query : { ...query, wanted: 2 * query.wanted },
        progress,
      );
      let lastEnd = -1;
      for (let done = false; !done; yield) {
        let kept = found.count;
        done = batches.next().done === true;
        const { positions, lengths, count } = found;
        for (let at = kept; at < count; at++) {
          if (lengths[at] === 0 && positions[at] === lastEnd) continue;
          lastEnd = positions[at] + lengths[at];
          positions[kept] = positions[at];
          lengths[kept++] = lengths[at];
        }
        found.count = kept;
      }
    },
  };
}
