import type { Extent } from "../../ds-lib/corpus/corpus-index.js";
import { TextWindow } from "../../ds-lib/corpus/text-window.js";
import { StartFinder } from "../automata/start-finder.js";
import { DfaVerifier } from "../automata/verifier.js";
import { type Automata, KernelChecker } from "../kernel/kernel-checker.js";
import { MAX_KEYS } from "../kernel/layout.js";
import { copyWindows } from "../kernel/windows.js";
import { type KernelText, Workspace } from "../kernel/workspace.js";
import type { Node } from "../lowering/byte-tree.js";
import type { Progress, Query } from "../query/query.js";
import type { Factor } from "./factors.js";

/** Places where a factor's tokens may occur: `keys[from, to)`, ascending, each `(position - base) << tagBits | tag`. */
export interface Candidates {
  readonly keys: Uint32Array;
  readonly from: number;
  readonly to: number;
  readonly base: number;
  readonly tagBits: number;
  /** If the candidates are known to be matches: the length for each tag. Lower tags are preferred, or shorter. */
  readonly lengths: readonly number[] | undefined;
  /** Text that holds them all, if kernels can read it. */
  readonly stretch?: KernelText;
}

/** Candidates as a bitmap in the stretch's workspace, whose first bit stands for position `start`. */
interface MarkedCandidates {
  readonly stretch: KernelText;
  readonly bitmap: number;
  readonly start: number;
  readonly end: number;
  /** If the candidates are known to be matches: their length. */
  readonly length: number | undefined;
}

/** If the prefix's length varies by no more than this, trying each start is cheaper than reading backward. */
const FEW_STARTS = 8;
/** Fewer keys than this are done before a kernel would be set up. */
const MIN_KERNEL_KEYS = 12;
/** Most runs of a DFA end within this many bytes of their candidate. Copying more would mean more reads. */
const LIKELY_REACH = 48;

export function readsBackward({ prefix }: Pick<Factor, "prefix">): boolean {
  return prefix.maxLength - prefix.minLength > FEW_STARTS;
}

/**
 * Turns the candidates of a factor, given in order, into matches. Kernels do the bulk of that where they can see the
 * text, and the plain code here does the rest. The automata are built only if a candidate needs them.
 */
export class CandidateChecker {
  readonly window: TextWindow;
  private readonly kernel: KernelChecker;
  private built: Automata | undefined = undefined;

  /** Every match begins with a match of `prefix` that ends at a candidate. */
  constructor(
    readonly query: Query,
    readonly progress: Progress,
    private readonly prefix: Node,
  ) {
    this.window = new TextWindow(query.corpus);
    this.kernel = new KernelChecker(query, progress);
  }

  private get automata(): Automata {
    const { query, prefix, window } = this;
    this.built ??= {
      verifier: new DfaVerifier(query, this.progress, window),
      startFinder: readsBackward({ prefix }) ? new StartFinder(prefix, window, query.deadline) : undefined,
      minPrefix: prefix.minLength,
      maxPrefix: prefix.maxLength,
    };
    return this.built;
  }

  private get satisfied(): boolean {
    return this.progress.found.count >= this.query.wanted;
  }

  check(candidates: Candidates): void {
    const { keys, from, to, base, tagBits, lengths } = candidates;
    const suitsKernel = to - from >= MIN_KERNEL_KEYS && to - from <= MAX_KEYS;
    if (lengths === undefined) this.verify(candidates, suitsKernel ? candidates.stretch : undefined);
    else if (suitsKernel && (this.query.report !== "all" || tagBits === 0)) {
      this.kernel.accept(keys.subarray(from, to), base, tagBits, lengths);
    } else this.accept(candidates, lengths);
  }

  checkMarked({ stretch, bitmap, start, end, length }: MarkedCandidates): void {
    const { kernel, progress } = this;
    const { workspace, origin } = stretch;
    const { check, bytes } = workspace;
    const count = end - start;
    for (let bit = 0; bit < count && !this.satisfied; ) {
      if (length !== undefined) {
        kernel.enter(stretch, undefined);
        bit = check.acceptBitmap(bit, count, start - origin, bitmap, length);
        kernel.leave(stretch);
        continue;
      }
      if (!this.automata.verifier.remembers(progress.next)) {
        kernel.enter(stretch, this.automata);
        bit = check.checkBitmap(bit, count, start - origin, bitmap);
        kernel.leave(stretch);
        this.query.deadline.check();
      }
      bit = Math.max(bit, progress.next - start);
      while (bit < count && ((bytes[bitmap + (bit >> 3)] >> (bit & 7)) & 1) === 0) bit++;
      if (bit < count) this.verifyOne(start + bit++);
    }
  }

  /** Finds the matches that start before `to`, but have their token there or beyond. */
  finishAt(to: number): void {
    const { prefix, progress, query } = this;
    if (prefix.maxLength > 0 && to < query.corpus.length && progress.next < to) this.tryStartsBefore(to, to);
  }

  private accept({ keys, from, to, base, tagBits }: Candidates, lengths: readonly number[]): void {
    const { progress } = this;
    const { report } = this.query;
    let lastStart = -1;
    let lastLength = -1;
    for (let at = from; at < to; at++) {
      const start = base + (keys[at] >>> tagBits);
      const length = lengths[keys[at] & ((1 << tagBits) - 1)];
      if (start < progress.next && !(report === "all" && start === lastStart && length !== lastLength)) continue;
      progress.found.push(start, length);
      progress.next = start + (report === "leftmost" ? length : 1);
      lastStart = start;
      lastLength = length;
    }
  }

  private verify({ keys, from, to, base, tagBits }: Candidates, stretch: KernelText | undefined): void {
    const { kernel, progress } = this;
    stretch?.workspace.keys.set(keys.subarray(from, to));
    for (let at = from; at < to && !this.satisfied; at++) {
      // The first candidate shows the DFA its first transitions.
      if (stretch !== undefined && this.built?.verifier.remembers(progress.next) === false) {
        kernel.enter(stretch, this.built);
        at = from + stretch.workspace.check.checkKeys(at - from, to - from, base - stretch.origin, tagBits);
        kernel.leave(stretch);
        this.query.deadline.check();
      }
      if (at < to) this.verifyOne(base + (keys[at] >>> tagBits));
    }
  }

  /** As `check`, for candidates without tags in `extent`, whose text is not resident: it is copied for the kernels. */
  checkCopied(candidates: Candidates, extent: Extent): void {
    const { keys, from, to, base } = candidates;
    if (to - from < MIN_KERNEL_KEYS || to - from > MAX_KEYS) {
      this.verify(candidates, undefined);
      return;
    }
    const { kernel, progress, automata, prefix } = this;
    const workspace = Workspace.shared();
    const stretch = { workspace, origin: base, start: extent.start, end: extent.end };
    const before = Math.min(prefix.maxLength, Math.max(prefix.minLength, LIKELY_REACH)) + 1;
    const after = Math.min(this.query.root.maxLength - prefix.minLength, LIKELY_REACH) + 1;
    workspace.keys.set(keys.subarray(from, to));
    for (let at = 0, copied = 0; at < to - from && !this.satisfied; ) {
      if (at >= copied) copied = copyWindows(workspace, extent, at, to - from, before, after);
      if (at < copied && !automata.verifier.remembers(progress.next)) {
        kernel.enter(stretch, automata);
        at = workspace.check.checkWindows(at, copied);
        kernel.leave(stretch);
        this.query.deadline.check();
        if (at === copied) continue;
      }
      this.verifyOne(base + keys[from + at++]);
    }
  }

  private verifyOne(candidate: number): void {
    const latest = candidate - this.prefix.minLength;
    if (latest >= this.progress.next && !this.satisfied) this.tryStartsBefore(candidate, latest + 1);
  }

  /** Tries the starts below `to` from which the prefix can reach `candidate`. */
  private tryStartsBefore(candidate: number, to: number): void {
    const { progress } = this;
    const { verifier, startFinder, maxPrefix } = this.automata;
    progress.next = Math.max(progress.next, candidate - maxPrefix);
    if (startFinder !== undefined) progress.next = Math.min(to, startFinder.earliest(candidate, progress.next));
    verifier.tryUpTo(to);
  }
}
