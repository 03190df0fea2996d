import { GlobList } from "./globs/glob-list.js";

export { GlobList };

/** Throws unless each of the user's own globs is well formed. */
export function checkGlobs(globs: readonly string[]): void {
  new GlobList(globs);
}
