import type { Flags } from "../cli/arguments.js";
import { TLS_FLAGS } from "../cli/tls-flags.js";
import type { Job } from "./job.js";
import { BEYOND_GREP_FLAGS, NEAR_FLAGS } from "./modes/flags.js";

/** Another way to answer a command line. Its code is loaded only when it is asked for. */
export interface Mode {
  /** Any of these selects it. */
  readonly flags: readonly (keyof Job["flags"])[];
  /** `run` says whether anything was found. */
  load(): Promise<{ run(job: Job): boolean | Promise<boolean> }>;
}

/** The flags that belong to modes. */
export const MODE_FLAGS = {
  ...BEYOND_GREP_FLAGS,
  server: { value: "HOST:PORT", help: "search the text of pullstar serve or rxaggregator" },
  ...TLS_FLAGS,
} as const satisfies Flags;

/** The first that is selected runs. Without one, the job is a plain search. */
export const MODES: readonly Mode[] = [
  { flags: ["type-list"], load: () => import("./type-list.js") },
  { flags: ["reads", "tsv"], load: () => import("./modes/hits.js") },
  { flags: ["tally"], load: () => import("./modes/tally.js") },
  { flags: ["snippets", "html"], load: () => import("./modes/snippets.js") },
  { flags: ["and", "not", "record", "skip", "limit"], load: () => import("./modes/records.js") },
  { flags: [...NEAR_FLAGS, "prosite", "loose-space"], load: () => import("./modes/notation.js") },
];
