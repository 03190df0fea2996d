import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { sep } from "node:path";
import { crc32 } from "../../ds-lib/crc32.js";
import { systemCode } from "../../ds-lib/errors.js";
import type { SkipReason } from "../options/options.js";
import { comparePaths, decodeName, isWithin, joinPath, systemPath } from "./file-names.js";
import { checkGlobs, GlobList } from "./glob-list.js";
import { IgnoreScope } from "./ignore-scope.js";
import { isOwnFile } from "./own-files.js";
import { unreadable } from "./source-reader.js";
import { type Stamp, stampOf } from "./stamp.js";

export interface WalkOptions {
  readonly hidden?: boolean;
  /** Default: true. */
  readonly ignore?: boolean;
  /** As ripgrep's `-g`, relative to the walker's base. */
  readonly globs?: readonly string[];
}

export interface FoundFile {
  readonly kind: "file";
  readonly path: string;
  /** Whether it is the root of the walk, which no rule leaves out. */
  readonly named: boolean;
}

export interface FoundDirectory {
  readonly kind: "directory";
  readonly path: string;
  readonly named: boolean;
  /** Taken before it was listed. Undefined if it could not be. */
  readonly stamp: Stamp | undefined;
  /** Of the names and types of its entries. */
  readonly checksum: number;
  readonly scope: IgnoreScope | undefined;
}

interface Skipped {
  readonly kind: "skipped";
  readonly path: string;
  readonly reason: SkipReason;
  /** A sentence for the user, unless the skip is routine. */
  readonly warning?: string;
}

export type Found = FoundFile | FoundDirectory | Skipped;

interface Child {
  readonly name: string;
  readonly type: "file" | "directory" | "symlink" | "special";
}

/** Finds the files that ripgrep would search, in path order. Like it, it follows a symbolic link only as a root. */
export class Walker {
  private readonly globs: GlobList;
  private readonly onlyGlobbed: boolean;
  private readonly scopes = new Map<string, IgnoreScope>();

  /** All paths are relative to `base`, which may be "" for the working directory. `unseen` is treated as absent. */
  constructor(
    private readonly base: string,
    private readonly options: WalkOptions,
    private readonly unseen?: string,
  ) {
    checkGlobs(options.globs ?? []);
    this.globs = new GlobList(options.globs ?? []);
    this.onlyGlobbed = this.globs.hasPlainGlob;
  }

  /** The path by which to open a file. It is never "-", which a reader takes for standard input. */
  locate(path: string): string {
    const located = joinPath(this.base, path);
    return located === "" ? "." : located === "-" ? "./-" : located;
  }

  /** `root` ("" for the base) and all below it, except in the subdirectories for which `enters` is false. */
  *walk(root: string, enters: (directory: string) => boolean = () => true): Generator<Found> {
    let stats: Stats;
    try {
      stats = statSync(systemPath(this.locate(root)));
    } catch (error) {
      yield this.failure(root, error);
      return;
    }
    if (stats.isFile()) yield { kind: "file", path: root, named: true };
    else if (stats.isDirectory()) yield* this.descend(root, undefined, enters);
    else yield this.special(root);
  }

  /** The ignore rules that hold in a directory now. */
  scopeOf(directory: string): IgnoreScope | undefined {
    return this.options.ignore === false ? undefined : IgnoreScope.of(this.locate(directory), this.scopes);
  }

  /** What a walk would now give as the directory's `checksum`. */
  checksumOf(directory: string): number {
    return listingChecksum(this.list(directory));
  }

  private *descend(
    path: string,
    parent: FoundDirectory | undefined,
    enters: (directory: string) => boolean,
  ): Generator<Found> {
    const named = parent === undefined;
    let children: Child[];
    let directory: FoundDirectory;
    try {
      const stamp = stampOf(statSync(systemPath(this.locate(path))));
      children = this.list(path);
      const has = (wanted: string): boolean => children.some(({ name }) => name === wanted);
      const scope = named ? this.scopeOf(path) : parent.scope?.enter(path.slice(path.lastIndexOf("/") + 1), has);
      directory = { kind: "directory", path, named, stamp, checksum: listingChecksum(children), scope };
    } catch (error) {
      yield { kind: "directory", path, named, stamp: undefined, checksum: 0, scope: undefined };
      yield this.failure(path, error);
      return;
    }
    yield directory;
    for (const { name, type } of children) {
      const child = joinPath(path, name);
      const reason = this.exclusion(child, name, type === "directory", directory.scope);
      if (reason !== undefined) yield { kind: "skipped", path: child, reason };
      else if (type === "file") yield { kind: "file", path: child, named: false };
      else if (type === "symlink") yield this.link(child, path);
      else if (type === "special") yield this.special(child);
      else if (enters(child)) yield* this.descend(child, directory, enters);
    }
  }

  private list(directory: string): Child[] {
    const path = systemPath(this.locate(directory));
    let entries: Dirent<string | Buffer>[] = readdirSync(path, { withFileTypes: true });
    if (entries.some(({ name }) => name.includes("\ufffd"))) {
      entries = readdirSync(path, { withFileTypes: true, encoding: "buffer" });
    }
    return entries
      .map((entry) => ({
        name: typeof entry.name === "string" ? entry.name : decodeName(entry.name),
        type: typeOf(entry),
      }))
      .filter(
        ({ name }) => !isOwnFile(name) && !(this.unseen?.endsWith(name) && joinPath(directory, name) === this.unseen),
      )
      .sort((a, b) => comparePaths(a.name, b.name));
  }

  /** A glob overrules the ignore files, and either can ask for a hidden file. */
  private exclusion(path: string, name: string, isDirectory: boolean, scope?: IgnoreScope): SkipReason | undefined {
    const wanted = this.globs.match(path, isDirectory);
    if (wanted !== undefined) return wanted ? undefined : "glob";
    if (this.onlyGlobbed && !isDirectory) return "glob";
    const ignored = scope?.ignores(name, isDirectory);
    if (ignored !== undefined) return ignored ? "ignored" : undefined;
    return name.startsWith(".") && !this.options.hidden ? "hidden" : undefined;
  }

  private link(path: string, directory: string): Skipped {
    const real = (of: string): string => realpathSync.native(systemPath(this.locate(of))).replaceAll(sep, "/");
    let loops: boolean;
    try {
      loops = isWithin(real(directory), real(path).replace(/\/$/, ""));
    } catch (error) {
      loops = systemCode(error) === "ELOOP";
    }
    const warning = loops ? `${this.locate(path)} is a symbolic link loop` : undefined;
    return { kind: "skipped", path, reason: "symlink", warning };
  }

  private special(path: string): Skipped {
    return { kind: "skipped", path, reason: "special", warning: `${this.locate(path)} is a pipe, socket or device` };
  }

  private failure(path: string, error: unknown): Skipped {
    return { kind: "skipped", path, reason: "unreadable", warning: unreadable(this.locate(path), error).message };
  }
}

function typeOf(entry: Dirent<string | Buffer>): Child["type"] {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  return entry.isSymbolicLink() ? "symlink" : "special";
}

function listingChecksum(children: readonly Child[]): number {
  return crc32(systemPath(children.map(({ name, type }) => `${name}/${type}/`).join("")));
}
