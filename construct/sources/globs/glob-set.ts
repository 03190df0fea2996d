import { GlobAutomaton, type NumberedGlob } from "./glob-automaton.js";
import type { GlobToken } from "./glob-syntax.js";

const SLASH = 0x2f;
const EVERY_NAME: readonly GlobToken[] = [{ kind: "*" }];

/**
 * Tells which of many globs is the last to match. Most lines of an ignore file are a name, a path or `*.ext`, and
 * those are found by hashing, so their number costs nothing. The rest run together, on the name alone if they can.
 */
export class GlobSet {
  /** Whether any glob looks at more of a path than its last name. */
  readonly needsPaths: boolean;
  private readonly names = new Map<string, number>();
  private readonly paths = new Map<string, number>();
  /** Ends of names that start with a dot. */
  private readonly endings = new Map<string, number>();
  private readonly onNames: GlobAutomaton | undefined;
  private readonly onPaths: GlobAutomaton | undefined;

  /** In rising order of their numbers. */
  constructor(globs: readonly NumberedGlob[]) {
    const onNames: NumberedGlob[] = [];
    const onPaths: NumberedGlob[] = [];
    for (const glob of globs) {
      const ofName = nameTokens(glob.tokens);
      const tokens = ofName ?? glob.tokens;
      const last = tokens.at(-1);
      const text = last?.kind === "literal" && !glob.ignoreCase ? last.text : undefined;
      if (text !== undefined && tokens.length === 1) (ofName ? this.names : this.paths).set(text, glob.number);
      else if (ofName?.length === 2 && ofName[0].kind === "*" && text?.[0] === ".") this.endings.set(text, glob.number);
      else (ofName ? onNames : onPaths).push({ ...glob, tokens });
    }
    this.onNames = onNames.length > 0 ? new GlobAutomaton(onNames) : undefined;
    this.onPaths = onPaths.length > 0 ? new GlobAutomaton(onPaths) : undefined;
    this.needsPaths = onPaths.length + this.paths.size > 0;
  }

  /** The highest number of a glob that matches, or -1. `name` is the end of `path`, which is read if `needsPaths`. */
  last(path: string, name: string): number {
    let last = this.onNames?.last(name) ?? -1;
    if (this.names.size > 0) last = Math.max(last, this.names.get(name) ?? -1);
    if (this.endings.size > 0) {
      for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
        last = Math.max(last, this.endings.get(name.slice(dot)) ?? -1);
      }
    }
    return this.needsPaths ? Math.max(last, this.paths.get(path) ?? -1, this.onPaths?.last(path) ?? -1) : last;
  }
}

/** What the last name must match, if the glob says nothing of the rest. */
function nameTokens(tokens: readonly GlobToken[]): readonly GlobToken[] | undefined {
  if (tokens[0]?.kind !== "any parents") return undefined;
  const rest = tokens.slice(1);
  return rest.length === 0 ? EVERY_NAME : rest.some(takesSlash) ? undefined : rest;
}

function takesSlash(token: GlobToken): boolean {
  if (token.kind === "literal") return token.text.includes("/");
  if (token.kind === "class") return (token.bytes[SLASH] === 1) !== token.negated;
  if (token.kind === "choice") return token.branches.some((branch) => branch.some(takesSlash));
  return token.kind !== "*" && token.kind !== "?";
}
