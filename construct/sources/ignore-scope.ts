import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { crc32 } from "../../ds-lib/crc32.js";
import { SourceError } from "../../ds-lib/errors.js";
import { decodeName, joinPath, systemPath } from "./file-names.js";
import { GlobList } from "./glob-list.js";
import { readTextFile } from "./text-file.js";

/** In order of precedence. After them come a repository's `info/exclude` and the user's global file. */
const IGNORE_FILES = [".rgignore", ".ignore", ".gitignore"];
const FIRST_GIT_KIND = 2;
const KINDS = 5;

/**
 * The ignore rules that hold in one directory, by ripgrep's precedence: first by kind of file, then the nearest
 * directory. Git's rules hold only inside a repository, and do not reach into one that is nested.
 */
export class IgnoreScope {
  /** Whether the directory has rules of its own, or is the top of a repository. */
  readonly hasRules: boolean;
  /** Changes with any rule that could apply here, and not when the whole tree moves. 0 if there is none. */
  readonly checksum: number;
  private readonly isRepository: boolean;
  private readonly inRepository: boolean;
  /** The nearest scope above that has rules. */
  private readonly outer: IgnoreScope | undefined;
  /** By kind. Globs are compiled when they are first needed. */
  private readonly lines: (readonly string[])[];
  private readonly globs: (GlobList | undefined)[] = [];

  /** `directory` is a real path, with slashes. `has` tells whether it holds an entry of some name. */
  private constructor(
    private readonly directory: string,
    parent: IgnoreScope | undefined,
    has = (name: string): boolean => existsSync(systemPath(joinPath(directory, name))),
  ) {
    this.isRepository = has(".git");
    this.inRepository = this.isRepository || parent?.inRepository === true;
    this.lines = IGNORE_FILES.map((name) => (has(name) ? linesOf(joinPath(directory, name)) : []));
    if (this.isRepository) this.lines.push(linesOf(excludeFile(directory)), linesOf(globalIgnoreFile()));
    this.hasRules = this.isRepository || IGNORE_FILES.some(has);
    this.outer = parent?.hasRules ? parent : parent?.outer;
    const inherited = parent?.checksum ? crc32(basename(directory), parent.checksum) : 0;
    this.checksum = this.hasRules ? crc32(JSON.stringify(this.lines), inherited) : inherited;
  }

  /** The scope of any directory. `known` saves reading the same parents again. */
  static of(directory: string, known: Map<string, IgnoreScope>): IgnoreScope {
    const real = decodeName(realpathSync.native(systemPath(directory), "buffer")).replaceAll(sep, "/");
    const at = (path: string): IgnoreScope => {
      const scope = known.get(path) ?? new IgnoreScope(path, dirname(path) === path ? undefined : at(dirname(path)));
      known.set(path, scope);
      return scope;
    };
    return at(real);
  }

  /** The scope of the subdirectory `name`. */
  enter(name: string, has: (name: string) => boolean): IgnoreScope {
    return new IgnoreScope(joinPath(this.directory, name), this, has);
  }

  /** Whether the entry `name` is ignored; false if a `!` rule asks for it, undefined if no rule speaks of it. */
  ignores(name: string, isDirectory: boolean): boolean | undefined {
    const nearest = this.hasRules ? this : this.outer;
    if (nearest === undefined) return undefined;
    const path = joinPath(this.directory, name);
    for (let kind = 0; kind < (this.inRepository ? KINDS : FIRST_GIT_KIND); kind++) {
      for (let scope: IgnoreScope | undefined = nearest; scope !== undefined; scope = scope.outer) {
        const verdict = scope.match(kind, path, isDirectory);
        if (verdict !== undefined) return verdict;
        if (kind >= FIRST_GIT_KIND && scope.isRepository) break;
      }
    }
    return undefined;
  }

  private match(kind: number, path: string, isDirectory: boolean): boolean | undefined {
    if (!this.lines[kind]?.length) return undefined;
    this.globs[kind] ??= new GlobList(this.lines[kind]);
    return this.globs[kind].match(
      path.slice(this.directory.length + (this.directory.endsWith("/") ? 0 : 1)),
      isDirectory,
    );
  }
}

/** None for a file that cannot be read: leaving a rule out can only add to what is searched. */
function linesOf(path: string): string[] {
  try {
    return existsSync(systemPath(path)) ? readTextFile(path, undefined, false).lines : [];
  } catch (error) {
    if (error instanceof SourceError) return [];
    throw error;
  }
}

/** In a worktree or submodule, `.git` is a file that points to the real directory, which may point on. */
function excludeFile(repository: string): string {
  const direct = join(repository, ".git/info/exclude");
  if (existsSync(systemPath(direct))) return direct;
  const gitDirectory = resolve(repository, linesOf(join(repository, ".git"))[0]?.replace(/^gitdir: /, "") ?? ".git");
  return resolve(gitDirectory, linesOf(join(gitDirectory, "commondir"))[0] ?? ".", "info/exclude");
}

function globalIgnoreFile(): string {
  const settings = join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git");
  const chosen = [join(homedir(), ".gitconfig"), join(settings, "config")]
    .flatMap(linesOf)
    .map((line) => /^\s*excludesfile\s*=\s*"?(.+?)"?\s*$/i.exec(line)?.[1])
    .find((path) => path !== undefined);
  return chosen?.replace(/^~/, homedir) ?? join(settings, "ignore");
}
