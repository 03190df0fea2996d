import { Lines } from "../../../ds-lib/corpus/lines.js";
import type { FileTotals, Printer } from "../printing/printer.js";
import type { Selection } from "../settings.js";
import type { Haystack, SearchedFile, Stretch } from "../sources/haystack.js";
import { FileSearch, type Reader } from "./file-search.js";
import type { Finder } from "./finder.js";
import { MatchCursor } from "./match-cursor.js";

/** Goes from file to file, and passes over those without a match unless they have something to print. */
export class Searcher {
  /** The stretches of one haystack share one run of the finder. */
  private readonly readers = new WeakMap<Haystack, Reader>();
  private readonly everyFile: boolean;
  private current: FileSearch | undefined = undefined;

  constructor(
    private readonly finder: Finder,
    private readonly selection: Selection,
    private readonly printer: Printer,
    private readonly beforeWaiting: () => void,
  ) {
    this.everyFile = selection.invert || printer.needs.everyFile;
  }

  search(stretches: Iterable<Stretch>): void {
    for (const stretch of stretches) {
      this.searchStretch(stretch);
      if (this.satisfied) break;
      this.beforeWaiting();
    }
    this.endFile();
  }

  private get satisfied(): boolean {
    return this.printer.needs.enough === "one line" && (this.current?.selected ?? 0) > 0;
  }

  private searchStretch({ haystack, from, to }: Stretch): void {
    const { documents } = haystack.corpus;
    const reader = this.readerOf(haystack);
    for (let document = from; document < to && !this.satisfied; document++) {
      if (!this.everyFile && !haystack.isPiece?.(document)) {
        const position = reader.matches.seek(documents.start(document));
        const next = position > documents.end(to - 1) ? to : documents.at(position);
        // The piece of a file is never passed over, since its lines count towards the next one's numbers.
        document = next === to && haystack.isPiece?.(to - 1) ? to - 1 : next;
        if (document === to) return;
      }
      const origin = haystack.origin(document);
      if (origin === undefined || origin.file.done) continue;
      this.searchOf(origin.file).search(reader, origin, documents.start(document), documents.end(document));
    }
  }

  private readerOf(haystack: Haystack): Reader {
    let reader = this.readers.get(haystack);
    if (reader === undefined) {
      const matches = new MatchCursor(this.finder.find(haystack), this.beforeWaiting);
      reader = { matches, lines: new Lines(haystack.corpus) };
      this.readers.set(haystack, reader);
    }
    return reader;
  }

  private searchOf(file: SearchedFile): FileSearch {
    if (this.current?.file !== file) {
      this.endFile();
      this.current = new FileSearch(file, this.selection, this.printer, this.finder.spansLines);
      this.printer.begin(file);
    }
    return this.current;
  }

  private endFile(): void {
    if (this.current !== undefined) this.printer.end(this.current satisfies FileTotals);
  }
}
