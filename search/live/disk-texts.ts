import { type SourceSettings, sourceRecordOf } from "../../construct/records/source-record.js";
import { statusOf } from "../../construct/records/stamp-check.js";
import { FileFilter } from "../../construct/sources/file-filter.js";
import { joinPath } from "../../construct/sources/file-names.js";
import { STDIN, STDIN_NAME } from "../../construct/sources/source-reader.js";
import { Walker, type WalkProblem } from "../../construct/sources/walker.js";
import { documentHaystack } from "../lines/document-haystack.js";
import { type FileChoice, type Stretch, type TextSource, wholeOf } from "../lines/haystack.js";
import type { Notices } from "../lines/notices.js";
import type { Compared, Covered } from "./change-source.js";
import { type FileToRead, readDirectly } from "./direct-reading.js";
import { hintAtIndex } from "./hints.js";
import { holdsKeys, IndexHaystack } from "./index-haystack.js";
import { STAT_CHECK } from "./stat-check.js";
import { type Target, Targets } from "./target.js";

type Item = Stretch | FileToRead;

/** Files and their indexes. It decides, file by file, whether an index can answer or the file must be read. */
export class DiskTexts implements TextSource {
  constructor(private readonly targets = new Targets()) {}

  holdsSeveral({ paths, index: chosen }: FileChoice): boolean {
    if (paths.length > 1 || paths[0] === STDIN) return paths.length > 1;
    const { covered, shown } = this.targets.resolve(paths[0], chosen);
    const isDirectory = statusOf(shown || ".", true)?.isDirectory();
    if (covered === undefined) return isDirectory === true;
    const { index, below, whole } = covered;
    if (holdsKeys(index)) return index.corpus.documents.count > 1;
    if (below === "" && shown !== "" && !whole && isDirectory) return true;
    if (below === "") return ["directory", "several"].includes(sourceRecordOf(index.file).kind);
    const entry = index.table.find(below);
    return isDirectory ?? (entry >= 0 && index.table.is(entry, "directory"));
  }

  stretches(files: FileChoice, context: number | undefined, notices: Notices): Generator<Stretch> {
    return readDirectly(this.items(files, notices), context, notices);
  }

  private *items(files: FileChoice, notices: Notices): Generator<Item> {
    const { paths, options } = files;
    for (const operand of paths.length === 0 ? [undefined] : paths) {
      if (operand === STDIN) yield { location: STDIN, path: STDIN_NAME, named: true, options };
      else {
        const target = this.targets.resolve(operand, files.index);
        yield* target.covered
          ? indexed(target, target.covered, files, notices)
          : walked(target.shown, options, notices);
      }
    }
  }
}

function* walked(shown: string, options: SourceSettings, notices: Notices): Generator<Item> {
  const walker = new Walker("", options);
  const stats = statusOf(shown || ".", true);
  if (stats?.isFile() || stats?.isDirectory()) hintAtIndex(shown, notices);
  for (const found of walker.files(shown)) {
    if (found.kind === "problem") report(found, notices);
    else yield { location: walker.locate(found.path), path: found.path, named: found.named, options };
  }
}

function* indexed({ shown, changes }: Target, covered: Covered, files: FileChoice, notices: Notices): Generator<Item> {
  const { index, below } = covered;
  const { file, base } = index;
  const { kind, settings } = sourceRecordOf(file);
  const filter = new FileFilter(files.options);
  const wanted = filter.idle ? undefined : filter.below(shown);
  if (below === "" && holdsKeys(index)) return yield* wholeOf(documentHaystack(index.corpus, file.path, wanted));
  const haystack = new IndexHaystack(index, below, shown, wanted, files.threads ?? 0);
  const options = over(settings, files.options);
  const differs = (...names: (keyof SourceSettings)[]): boolean =>
    names.some((name) => options[name] !== settings[name]);
  if (files.frozen || kind === "stream") {
    const [from, to] = haystack.entries;
    const flag = kind === "stream" ? "--index" : "--frozen";
    if (from === to && below !== "") notices.error(`${shown || "."} is not in ${file.path}; search it without ${flag}`);
    if (differs("encoding", "fasta", "hidden", "ignore", "binary"))
      notices.note(`${file.path} was built with other options, and only its text is searched`);
    return yield* haystack.stretch(from, to);
  }
  const compared = (changes ?? STAT_CHECK).compare(covered, { shown, options }, notices);
  const rereads = differs("encoding", "fasta") && statusOf(shown || ".", true) !== undefined;
  for (const found of rereads ? asFiles(compared, covered) : compared) {
    if (found.kind === "indexed") yield* haystack.stretch(found.from, found.to);
    else if (found.kind === "problem") report(found, notices);
    else {
      const rest = haystack.restOf(found.path);
      if (wanted?.(rest) === false) continue;
      yield { location: joinPath(base, found.path), path: joinPath(shown, rest), named: found.named, options };
    }
  }
}

/** For a search that reads files otherwise than the index did. */
function* asFiles(compared: Iterable<Compared>, { index: { table }, below }: Covered): Generator<Compared> {
  for (const found of compared) {
    if (found.kind !== "indexed") yield found;
    else {
      for (let entry = found.from; entry < found.to; entry++) {
        const path = table.path(entry);
        if (!table.is(entry, "directory"))
          yield { kind: "file", path, named: path === below || table.is(entry, "named") };
      }
    }
  }
}

/** The settings that an index was built with, as far as the search does not say otherwise. Globs are the search's. */
function over({ globs: _, ...built }: SourceSettings, asked: SourceSettings): SourceSettings {
  return { ...built, ...Object.fromEntries(Object.entries(asked).filter(([, value]) => value !== undefined)) };
}

function report({ fails, message }: WalkProblem, notices: Notices): void {
  if (fails) notices.error(message);
  else notices.note(message);
}
