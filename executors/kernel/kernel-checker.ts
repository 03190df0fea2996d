import type { StartFinder } from "../automata/start-finder.js";
import type { DfaVerifier } from "../automata/verifier.js";
import type { Progress, Query } from "../query/query.js";
import * as layout from "./layout.js";
import { type KernelText, Workspace } from "./workspace.js";

export const REPORT_NUMBERS = { leftmost: layout.LEFTMOST, starts: layout.STARTS, all: layout.ALL } as const;
/** Longer than any arena. */
const FAR = 1 << 30;

/** The automata for a kernel to run, and how far before a candidate its match starts. */
export interface Automata {
  readonly verifier: DfaVerifier;
  readonly startFinder: StartFinder | undefined;
  readonly minPrefix: number;
  readonly maxPrefix: number;
}

/** Calls the kernels of assembly/check.ts for a query: `enter`, one kernel, then `leave`. */
export class KernelChecker {
  /** The kernel's `next` on entry. */
  private entered = 0;

  constructor(
    private readonly query: Query,
    private readonly progress: Progress,
  ) {}

  enter({ workspace, origin, start, end }: KernelText, automata: Automata | undefined): void {
    const { query, progress } = this;
    const { check, bytes } = workspace;
    const report = REPORT_NUMBERS[query.report];
    if (automata === undefined) check.describe(report, 0, 0, false);
    else {
      const { verifier, startFinder, minPrefix, maxPrefix } = automata;
      if (workspace.forward.update(verifier.dfa)) {
        bytes.set(verifier.starters, layout.STARTERS);
        bytes.set(verifier.leadingRun, layout.LEADING_RUN);
      }
      if (startFinder !== undefined) workspace.backward.update(startFinder.dfa);
      check.describe(report, minPrefix, Math.min(maxPrefix, FAR), startFinder !== undefined);
    }
    // Outside the stretch, it only matters on which side.
    this.entered = Math.min(Math.max(progress.next, start - 1), end + 1) - origin;
    const room = Math.max(1, Math.min(layout.MAX_FOUND, query.wanted - progress.found.count));
    check.begin(start - origin, end - origin, origin, this.entered, room);
  }

  leave({ workspace, origin }: KernelText): void {
    const { progress } = this;
    const next = workspace.check.nextStart();
    if (next !== this.entered) progress.next = origin + next;
    progress.found.append(workspace.positions, workspace.lengths, workspace.check.foundCount());
  }

  /** Reports the first of `keys` for each start. They are relative to `base`, and their tags index `lengths`. */
  accept(keys: Uint32Array, base: number, tagBits: number, lengths: readonly number[]): void {
    const workspace = Workspace.shared();
    const stretch = { workspace, origin: base, start: base, end: base + FAR };
    workspace.keys.set(keys);
    for (let tag = 0; tag < Math.min(lengths.length, 1 << tagBits); tag++) {
      workspace.words[(layout.TAG_LENGTHS >> 2) + tag] = lengths[tag];
    }
    this.enter(stretch, undefined);
    workspace.check.acceptKeys(keys.length, tagBits);
    this.leave(stretch);
  }
}
