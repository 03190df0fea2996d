import { usageError } from "../../ds-lib/errors.js";
import { fileTypes } from "./file-types.js";
import { GlobList } from "./globs/glob-list.js";

/** `-g`, `-t` and `-T`, by ripgrep's rules: a glob overrules a type. */
export class PathFilter {
  private readonly globs: GlobList;
  private readonly types: GlobList;
  private readonly onlyGlobbed: boolean;
  private readonly onlyTyped: boolean;
  /** Whether it leaves nothing out. */
  readonly idle: boolean;

  constructor(globs: readonly string[] = [], types: readonly string[] = [], notTypes: readonly string[] = []) {
    this.globs = new GlobList(globs);
    this.types = new GlobList([...types.flatMap(globsOf), ...notTypes.flatMap(globsOf).map((glob) => `!${glob}`)]);
    this.onlyGlobbed = this.globs.hasPlainGlob;
    this.onlyTyped = types.length > 0;
    this.idle = globs.length + types.length + notTypes.length === 0;
  }

  /** Whether it can ask for files that would otherwise be hidden or ignored. */
  get widens(): boolean {
    return this.onlyGlobbed || this.onlyTyped;
  }

  /** Of a file that a walk has reached. */
  keeps(path: string): boolean {
    return this.globs.match(path, false) ?? (!this.onlyGlobbed && (this.types.match(path, false) ?? !this.onlyTyped));
  }

  /** Of a file, and of the directories on the way to it whose paths are longer than `rootLength`. */
  reaches(path: string, rootLength: number): boolean {
    if (this.idle) return true;
    if (!this.keeps(path)) return false;
    for (let slash = path.indexOf("/", rootLength + 1); slash >= 0; slash = path.indexOf("/", slash + 1)) {
      if (this.globs.match(path.slice(0, slash), true) === false) return false;
    }
    return true;
  }

  /** Whether `-t` asks for the file, which is then searched even if it is hidden. */
  asksFor(path: string): boolean {
    return this.types.match(path, false) === true;
  }
}

function globsOf(type: string): string[] {
  const globs = type === "all" ? [...fileTypes().values()].flat() : fileTypes().get(type);
  if (globs === undefined) throw usageError(`unknown file type ${JSON.stringify(type)}; --type-list names them`);
  return globs;
}
