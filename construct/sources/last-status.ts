import { statSync } from "node:fs";

/**
 * To be called before a package is loaded late. After the status of a pipe or a socket has been taken, Node 20's
 * `require` takes that for the status of each folder, and so stops resolving the links of which pnpm's layout is made.
 */
export function forgetLastStatus(): void {
  statSync(process.execPath, { throwIfNoEntry: false });
}
