import type { CorpusIndex } from "../../../ds-lib/corpus/corpus-index.js";
import { Lines } from "../../../ds-lib/corpus/lines.js";
import { isLineEnd } from "../../../ds-lib/corpus/special-bytes.js";
import { countPassing } from "../count-passing.js";
import { documentLayout, type RecordLayout, type Scope, type Span } from "./layout.js";

/** Lines without their line ends, found through the index's line tables. No empty line follows a final line end. */
export class LineLayout implements RecordLayout {
  readonly kind = "line";
  private readonly lines: Lines;
  /** Per document: the lines before it. Filled from the front, as far as needed. */
  private readonly before = [0];

  constructor(private readonly corpus: CorpusIndex) {
    this.lines = new Lines(corpus);
  }

  countBefore(document: number): number {
    const { before, corpus, lines } = this;
    for (let next = before.length - 1; next < document; next++) {
      const start = corpus.documents.start(next);
      const end = corpus.documents.end(next);
      const unended = start < end && !isLineEnd(corpus.slice(end - 1, end)[0]) ? 1 : 0;
      before.push(before[next] - lines.endsBefore(start) + lines.endsBefore(end) + unended);
    }
    return before[document];
  }

  nth(number: number): Span {
    const { documents } = this.corpus;
    const document = countPassing(documents.count, (each) => this.countBefore(each + 1) <= number);
    const first = documents.start(document);
    const line = number - this.countBefore(document) + 1;
    const size = documents.end(document) - first;
    const start = first + countPassing(size, (offset) => this.lines.numberAt(first + offset, first) < line);
    return this.startingAt(start, first + size);
  }

  numberOf(start: number): number {
    const { documents } = this.corpus;
    const document = documents.at(start);
    return this.countBefore(document) + this.lines.numberAt(start, documents.start(document)) - 1;
  }

  around(position: number): Span | undefined {
    const { documents } = this.corpus;
    const document = documents.at(position);
    const start = this.lines.startOf(position, documents.start(document));
    return start === documents.end(document) ? undefined : this.startingAt(start, documents.end(document));
  }

  *spansIn(scope: Scope): Generator<Span> {
    for (const document of documentLayout(this.corpus).spansIn(scope)) {
      for (let { start } = document; start < document.end; ) {
        const span = this.startingAt(start, document.end);
        yield span;
        start = span.next;
      }
    }
  }

  private startingAt(start: number, documentEnd: number): Span {
    const end = this.lines.endOf(start, documentEnd);
    return { start, end, next: this.lines.after(end) };
  }
}
