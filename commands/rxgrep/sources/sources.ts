import { resolve } from "node:path";
import { checkFreshness, type Freshness } from "../../../construct/freshness.js";
import { relativePath, type SourceSettings, sourceRecordOf } from "../../../construct/records/source-record.js";
import { statusOf } from "../../../construct/records/stamp-check.js";
import { comparePaths, isWithin, joinPath } from "../../../construct/sources/file-names.js";
import { PathFilter } from "../../../construct/sources/path-filter.js";
import { STDIN, STDIN_NAME } from "../../../construct/sources/source-reader.js";
import { matchesStamp } from "../../../construct/sources/stamp.js";
import { Walker } from "../../../construct/sources/walker.js";
import { defaultIndexPath } from "../../../ds-lib/corpus/index-path.js";
import { formatBytes } from "../../../ds-lib/display.js";
import type { GrepArguments } from "../flags.js";
import { type Messages, shellWord } from "../messages.js";
import { type FileToRead, readDirectly } from "./direct-reading.js";
import type { Stretch } from "./haystack.js";
import { holdsKeys, IndexHaystack } from "./index-haystack.js";
import { type OpenIndex, type Target, Targets } from "./target.js";

type Item = Stretch | FileToRead;

/** An update pays once each search reads this much besides the index, or this share of the files is out of date. */
const HINT_BYTES = 1 << 20;
const HINT_FILES = 50;
const HINT_SHARE = 0.1;

/** Decides, file by file, whether the index can answer or the file must be read. */
export class Sources {
  private readonly filter: PathFilter;
  private readonly targets: Targets;

  constructor(
    private readonly flags: GrepArguments["flags"],
    private readonly messages: Messages,
  ) {
    this.filter = new PathFilter(flags.glob, flags.type, flags["type-not"]);
    this.targets = new Targets(flags.index);
  }

  /** Whether the operand stands for more than one file. */
  holdsSeveral(operand: string | undefined): boolean {
    if (operand === STDIN) return false;
    const { index, below, shown, whole } = this.targets.resolve(operand);
    if (index === undefined) return statusOf(shown || ".", true)?.isDirectory() === true;
    if (holdsKeys(index)) return index.corpus.documents.count > 1;
    if (below === "" && shown !== "" && !whole && statusOf(shown, true)?.isDirectory()) return true;
    if (below === "") return ["directory", "several"].includes(sourceRecordOf(index.file).kind);
    const entry = index.table.find(below);
    return statusOf(shown || ".", true)?.isDirectory() ?? (entry >= 0 && index.table.is(entry, "directory"));
  }

  /** See `readDirectly` for `context`. */
  stretches(operands: readonly string[], context: number | undefined): Generator<Stretch> {
    return readDirectly(this.items(operands), context, this.messages);
  }

  private *items(operands: readonly string[]): Generator<Item> {
    for (const operand of operands.length === 0 ? [undefined] : operands) {
      if (operand === STDIN) yield { location: STDIN, path: STDIN_NAME, named: true, options: this.settingsOver({}) };
      else yield* this.itemsOf(this.targets.resolve(operand));
    }
  }

  private *itemsOf(target: Target): Generator<Item> {
    const { flags, messages } = this;
    const { index, below, shown } = target;
    if (index === undefined) {
      const stats = statusOf(shown || ".", true);
      if (stats?.isFile() || stats?.isDirectory()) this.noteScanning(shown);
      yield* this.walk(target, undefined);
      return;
    }
    const { kind, settings } = sourceRecordOf(index.file);
    const root = globRoot(shown);
    const wanted = (rest: string): boolean => rest === "" || this.filter.reaches(joinPath(root, rest), root.length);
    const haystack = new IndexHaystack(index, below, shown, this.filter.idle ? undefined : wanted);
    const [from, to] = haystack.entries;
    const asked = this.settingsOver(settings);
    const rereads = asked.encoding !== settings.encoding || asked.fasta !== settings.fasta;
    const widened =
      asked.hidden !== settings.hidden || asked.ignore !== settings.ignore || asked.binary !== settings.binary;
    if (flags.frozen || kind === "stream") {
      const flag = kind === "stream" ? "--index" : "--frozen";
      if (from === to && below !== "")
        messages.error(`${shown || "."} is not in ${index.file.path}; search it without ${flag}`);
      if (rereads || widened)
        messages.note(`${index.file.path} was built with other options, and only its text is searched`);
      yield* haystack.stretch(from, to);
      return;
    }
    const stats = statusOf(shown || ".", true);
    const walkable = kind === "directory" || below !== "";
    // A file that is named is searched even if the index passed it over as binary.
    const passedOver = stats?.isFile() && (from === to || index.table.is(from, "skipped"));
    // An index of named paths may hold only some of a directory.
    const partial =
      kind !== "directory" && shown !== "" && !target.whole && stats?.isDirectory() && index.table.find(below) < 0;
    if (
      partial ||
      (walkable && stats && (rereads || widened || passedOver || (this.filter.widens && stats.isDirectory())))
    ) {
      yield* this.walk(target, rereads ? undefined : new IndexHaystack(index, below, shown));
      return;
    }
    const freshness = checkFreshness(index.file, below);
    for (const warning of freshness.warnings) messages.error(warning);
    if (freshness.gone) messages.note(`the source of ${index.file.path} is gone, so the index alone answers`);
    else if (stats === undefined && from < to) messages.error(`cannot read ${shown}: no such file or directory`);
    else if (updatePays(index, freshness)) {
      // The directory may be hidden or ignored, and then no update would take it in.
      if (from === to && below !== "") this.noteScanning(shown);
      else this.hintAtUpdate(index, freshness);
    }

    const unread = new Set(freshness.deleted);
    let next = from;
    for (const path of [...freshness.changed, ...freshness.added, ...freshness.deleted].sort(comparePaths)) {
      const entry = index.table.firstFrom(path);
      yield* haystack.stretch(next, entry);
      next = entry < to && index.table.path(entry) === path ? entry + 1 : entry;
      const rest = haystack.restOf(path);
      if (unread.has(path) || !wanted(rest)) continue;
      const named = rest === "" || (next > entry && index.table.is(entry, "named"));
      yield { location: joinPath(index.base, path), path: joinPath(shown, rest), named, options: asked };
    }
    yield* haystack.stretch(next, to);
  }

  /** Lists the files as ripgrep would. Those that `haystack` has as they are now need not be read. */
  private *walk({ shown, index, below }: Target, haystack: IndexHaystack | undefined): Generator<Item> {
    const { filter, messages } = this;
    const settings = index === undefined ? {} : sourceRecordOf(index.file).settings;
    const options = this.settingsOver(settings);
    const built = new PathFilter(settings.globs);
    const root = globRoot(shown);
    const walker = new Walker("", { ...options, globs: this.flags.glob });
    for (const found of walker.walk(root)) {
      if (found.kind === "directory") continue;
      const location = walker.locate(found.path);
      const rest = root === "" ? found.path : found.path.slice(root.length).replace(/^\//, "");
      const named = found.path === root;
      if (found.kind === "skipped") {
        if (found.reason === "unreadable") messages.error(found.warning as string);
        const asked = found.reason === "hidden" && filter.asksFor(found.path) && statusOf(location, false)?.isFile();
        if (!asked && !(named && found.reason === "special")) continue;
      }
      if (!named && !(filter.keeps(found.path) && built.reaches(joinPath(below, rest), 0))) continue;
      const entry =
        haystack && index ? freshEntry(index, joinPath(below, rest), location, named || options.binary === true) : -1;
      if (haystack && entry >= 0) yield* haystack.stretch(entry, entry + 1);
      else yield { location, path: joinPath(shown, rest), named, options };
    }
  }

  /** The settings that an index was built with, as far as the command line does not say otherwise. */
  private settingsOver(built: SourceSettings): SourceSettings {
    const { flags } = this;
    return {
      hidden: flags.hidden ?? built.hidden,
      ignore: flags["no-ignore"] ? false : built.ignore,
      binary: flags.text ?? built.binary,
      encoding: flags.encoding ?? built.encoding,
      fasta: flags.fasta ?? built.fasta,
    };
  }

  private noteScanning(shown: string): void {
    const remedy = `build one with: construct ${shellWord(shown)}`;
    this.messages.note(`no index for ${shown || "."}, so it is scanned; ${remedy}`, "no index");
  }

  private hintAtUpdate({ file, table, base, corpus }: OpenIndex, freshness: Freshness): void {
    const { changed, added, deleted, bytesToRead } = freshness;
    const { kind } = sourceRecordOf(file);
    const source = kind === "file" ? joinPath(base, table.path(0)) : base;
    const near = (path: string): string => shellWord(relativePath(resolve(), path));
    const inPlace = resolve(file.path) === defaultIndexPath(source, corpus.backend);
    const remedy =
      kind === "several"
        ? "run construct again"
        : `run: construct ${inPlace ? "" : `-o ${near(file.path)} `}${near(source)}`;
    const counts = `${changed.length} changed, ${added.length} added, ${deleted.length} deleted`;
    this.messages.note(
      `the index is out of date (${counts}; ${formatBytes(bytesToRead)} read directly); to update it, ${remedy}`,
      "stale",
    );
  }
}

function updatePays({ table }: OpenIndex, { changed, added, deleted, filesToRead, bytesToRead }: Freshness): boolean {
  const stale = changed.length + added.length + deleted.length;
  return bytesToRead >= HINT_BYTES || filesToRead >= HINT_FILES || stale >= Math.max(1, HINT_SHARE * table.count);
}

/** The entry that holds the file at `location` as it is now, or -1. */
function freshEntry({ table }: OpenIndex, path: string, location: string, evenBinary: boolean): number {
  const entry = table.find(path);
  if (entry < 0 || table.is(entry, "unreadable") || (evenBinary && table.is(entry, "skipped"))) return -1;
  const stats = statusOf(location, true);
  return stats !== undefined && matchesStamp(stats, table.stamps(entry, entry + 1), 0) ? entry : -1;
}

/** The path that globs see: relative to the working directory, unless it lies outside. */
function globRoot(shown: string): string {
  const inside = relativePath(resolve(), resolve(shown));
  return isWithin(inside, "..") || shown.split("/").includes("..") ? shown.replace(/(?<=.)\/+$/, "") : inside;
}
