import type { CorpusIndex } from "../ds-lib/corpus/corpus-index.js";
import { TextWindow } from "../ds-lib/corpus/text-window.js";
import { Backtracker } from "./backtracking/backtracker.js";
import { type LineOptions, Program } from "./backtracking/program.js";
import { SLOTS_PER_GROUP } from "./backtracking/states.js";
import { NOWHERE } from "./backtracking/text-reader.js";
import { groupCount } from "./syntax/combine.js";
import { nodesOf } from "./syntax/map-leaves.js";
import type { Syntax } from "./syntax/syntax-tree.js";
import { WordList } from "./words/word-list.js";

interface Machine {
  readonly program: Program;
  readonly backtracker: Backtracker;
}

/** Works out the groups of matches that have been found, by matching each again. Making one costs nothing. */
export class GroupFinder {
  private machine: Machine | undefined = undefined;
  private bounds: Float64Array | undefined = undefined;
  private knownNames: Map<string, number[]> | undefined = undefined;
  /** The match whose groups are sought. */
  private start = 0;
  private end = 0;
  /** Where the search went on after the last one. */
  private lastEnd = 0;

  constructor(
    private readonly corpus: CorpusIndex,
    private readonly syntax: Syntax,
    private readonly options: LineOptions = {},
  ) {}

  /** The number of groups, without the whole match. */
  get count(): number {
    this.bounds ??= new Float64Array(2 * (WordList.of(this.syntax) ? 1 : groupCount(this.syntax) + 1));
    return this.bounds.length / 2 - 1;
  }

  /** The numbers of the groups with each name. The first that is set is the one that counts. */
  get names(): ReadonlyMap<string, readonly number[]> {
    if (this.knownNames === undefined) {
      this.knownNames = new Map();
      for (const { name, number } of this.count > 0 ? nodesOf(this.syntax, "group") : []) {
        if (name !== undefined) this.knownNames.set(name, [...(this.knownNames.get(name) ?? []), number]);
      }
    }
    return this.knownNames;
  }

  /**
   * The start and end of the match and then of each group, as corpus positions, or -1 for a group that took no part.
   * The next call writes over them. Of several ways to match just this text, the preferred one is taken. Only `\K`
   * profits from `previousEnd`: where the match before this one ended.
   */
  find(position: number, length: number, previousEnd = 0): Float64Array {
    const { count } = this;
    const bounds = (this.bounds as Float64Array).fill(NOWHERE);
    this.start = position;
    this.end = position + length;
    bounds[0] = this.start;
    bounds[1] = this.end;
    if (count === 0) return bounds;
    this.machine ??= this.build();
    if (!this.matchAgain(this.machine, previousEnd)) return bounds;
    const { slots, reader } = this.machine.backtracker;
    for (let group = 1; group <= count; group++) {
      const start = slots[SLOTS_PER_GROUP * group];
      const end = slots[SLOTS_PER_GROUP * group + 1];
      if (start === NOWHERE) continue;
      bounds[2 * group + 1] = reader.isBetweenHalves(end) ? end + 2 : end;
      bounds[2 * group] = !reader.isBetweenHalves(start) ? start : start === end ? start + 2 : start - 2;
    }
    return bounds;
  }

  private build(): Machine {
    const program = new Program(this.syntax, this.corpus, this.options, true);
    return { program, backtracker: new Backtracker(program, new TextWindow(this.corpus)) };
  }

  private matchAgain({ program, backtracker }: Machine, previousEnd: number): boolean {
    const { start } = this;
    backtracker.forget();
    backtracker.renewBudget();
    if (program.markers.has("keep")) return this.searchAgain(program, backtracker, previousEnd);
    if (backtracker.match(start, this.fits) !== NOWHERE) return true;
    return backtracker.reader.isBetweenHalves(start + 2) && backtracker.match(start + 2, this.fits) !== NOWHERE;
  }

  private readonly fits = (end: number): boolean =>
    end === this.end || (end === this.end - 2 && (this.machine as Machine).backtracker.reader.isBetweenHalves(end));

  /** A match with `\K` began before its position, so the search is repeated from a place where it was between matches. */
  private searchAgain(program: Program, backtracker: Backtracker, previousEnd: number): boolean {
    const { start, lastEnd } = this;
    const floor = Math.max(previousEnd, lastEnd <= start ? lastEnd : 0);
    this.lastEnd = this.end > start ? this.end : start + 1;
    for (let at = program.lastBarrier(backtracker.reader.window, start, floor); at <= start; ) {
      const end = backtracker.match(at);
      if (end === this.end && backtracker.slots[0] === start) return true;
      at = end === NOWHERE ? at + 1 : end + Number(end === backtracker.slots[0]);
    }
    return false;
  }
}
