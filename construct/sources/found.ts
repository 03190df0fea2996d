/** What a walk yields. Paths are relative to the walker's base, and start with the root as it was given. */
import type { SkipReason } from "../options/options.js";
import type { Stamp } from "./stamp.js";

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
  /** Whether it has ignore rules of its own, and the checksum of all that hold in it. */
  readonly scope: { readonly hasRules: boolean; readonly checksum: number } | undefined;
}

export interface Skipped {
  readonly kind: "skipped";
  readonly path: string;
  readonly reason: SkipReason;
  /** A sentence for the user, unless the skip is routine. */
  readonly warning?: string;
}

export type Found = FoundFile | FoundDirectory | Skipped;

export interface WalkProblem {
  readonly kind: "problem";
  readonly cause: "unreadable" | "loop" | "ignore-file";
  readonly path: string;
  /** A sentence that names the path. */
  readonly message: string;
  /** Whether it makes ripgrep's exit status 2. A faulty ignore file does so only if it lies above the root. */
  readonly fails: boolean;
  /** The system's name for the error, such as `EACCES`. */
  readonly code?: string;
}
