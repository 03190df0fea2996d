/** What clients ask of a watcher, and what it reports. A watcher of any version must understand `status` and `stop`. */
import type { ConstructProgress } from "../../../construct/options/options.js";

export interface SearchCall {
  readonly call: "search";
  /** The client's dist/ folder, by which the watcher tells its version. */
  readonly build: string;
  readonly directory: string;
  /** Its device and inode, in case the same path means another directory to the watcher. */
  readonly directoryId: string;
  /** An Invocation, less its functions. */
  readonly invocation: object;
}

export type Call = SearchCall | { readonly call: "status" | "stop" };

export interface WatcherStatus {
  readonly root: string;
  readonly pid: number;
  readonly version: string;
  readonly state: "building" | "watching" | "folding";
  readonly progress?: ConstructProgress;
  readonly index: string;
  readonly indexBytes: number;
  readonly backend: string;
  readonly log: string;
  /** Of all its processes together. */
  readonly memoryBytes: number;
  readonly pendingFiles: number;
  readonly pendingBytes: number;
  readonly watchedDirectories: number;
  readonly watchedFiles: number;
  /** Why the stat walk is used, for all of the tree or for part of it. */
  readonly obstacle?: string;
  readonly searches: number;
}

export function directoryIdOf({ dev, ino }: { dev: number; ino: number }): string {
  return `${dev} ${ino}`;
}
