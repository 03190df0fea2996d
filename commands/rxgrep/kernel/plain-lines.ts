import type { MatchCursor } from "../matching/match-cursor.js";
import type { Output } from "../printing/output.js";
import type { Layout, Selection } from "../settings.js";
import type { Stretch } from "../sources/haystack.js";

/** The commonest output, `path:number:text`, printed by the kernel straight from an index. */
export class PlainLines {
  /** Whether it has printed a line. */
  found = false;

  /** Undefined if anything more is asked for. */
  static of(layout: Layout, selection: Selection, output: Output): PlainLines | undefined {
    const { format, heading, columns, offsets, onlyMatching, perMatch, color, context, stats } = layout;
    const adorned = heading || columns || offsets || onlyMatching || perMatch || color || context || stats;
    const everyMatch = !selection.invert && selection.maxCount === Infinity;
    return format === "lines" && !adorned && everyMatch && !output.terminal
      ? new PlainLines(layout, output)
      : undefined;
  }

  private constructor(
    private readonly layout: Layout,
    private readonly output: Output,
  ) {}

  /** Prints what it can, from the front. Returns the first document that it leaves to the caller. */
  print({ haystack, from, to }: Stretch, matches: MatchCursor): number {
    const { pathRule, corpus } = haystack;
    if (pathRule === undefined) return from;
    const ceiling = corpus.documents.end(to - 1);
    for (let floor = corpus.documents.start(from); matches.seek(floor) <= ceiling; ) {
      const kernel = haystack.lineKernel?.();
      if (kernel === undefined) return from;
      const count = matches.copyAhead(kernel.positions);
      const { taken, next } = kernel.print(count, ceiling, pathRule, this.layout, this.output);
      if (taken === 0) return corpus.documents.at(matches.position);
      this.found ||= next > 0;
      floor = Math.max(floor, next);
      matches.pass(taken, floor);
    }
    return to;
  }
}
