/**
 * Turns a program into a WebAssembly function, which tries a list of starts in some text in an arena. It keeps no
 * memo. Instead it hands a start back if that needs too many steps, too much stack, or text beyond what is there.
 */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import type { Program } from "../backtracking/program.js";
import type { State } from "../backtracking/states.js";
import * as op from "../backtracking/states.js";
import type { SyntaxOf } from "../syntax/syntax-tree.js";
import * as w from "./assembler.js";
import { type Code, get, int, type Label } from "./assembler.js";
import * as layout from "./layout.js";
import * as r from "./text-tests.js";
import { AT, FIRST_SLOT, FUEL, SAVED, START, TextTests, TOP } from "./text-tests.js";

/** Larger programs take longer to compile than they are likely to save. */
const MAX_STATES = 400;
const MAX_SLOTS = 300;
const HOST_PARAMETERS = 4;

export interface Generated {
  readonly module: Uint8Array<ArrayBuffer>;
  /** They go at `layout.TABLES`, one after another. */
  readonly tables: readonly Uint8Array[];
}

/** False if the program needs what only the interpreter has. */
export function mayCompile({ states, operations, units, slotCount, hasEmptyLoops }: Program): boolean {
  if (states.length > MAX_STATES || slotCount > MAX_SLOTS) return false;
  if (hasEmptyLoops || operations.has(op.EMOJI) || units.has("utf16")) return false;
  return states.every(({ test }) => test.table[SEPARATOR] !== op.DECODE);
}

/** Undefined if it cannot be done after all. Unless the function `reports`, it hands back every match. */
export function generate(program: Program, corpus: CorpusIndex, reports: boolean): Generated | undefined {
  return mayCompile(program) ? new Generator(program, corpus, reports).generate() : undefined;
}

/** A stretch of code with a label. It ends in a jump, and comes after every piece that it is jumped to from, except in loops. */
interface Piece {
  readonly label: Label;
  readonly write: () => Code;
}

/** The pattern itself, or the body of one LOOK or ATOMIC. */
interface Graph {
  readonly labels: Map<State, Label>;
  readonly failed: Label;
  readonly atEnd: () => Code;
}

class Generator {
  private readonly tests: TextTests;
  private readonly pieces: Piece[] = [];
  /** The pieces that are reached by number: from the stack, or from further on. The first is the entry. */
  private readonly numbered: Label[] = [];
  private readonly passed = new Set<Label>();
  private locals: number;
  private possible = true;

  constructor(
    private readonly program: Program,
    corpus: CorpusIndex,
    private readonly reports: boolean,
  ) {
    this.tests = new TextTests(
      corpus,
      program.states.some(({ test }) => test.unit === "byte" && test.set.length > 0),
    );
    this.locals = FIRST_SLOT + program.slotCount;
  }

  generate(): Generated | undefined {
    const { program, pieces, numbered } = this;
    numbered.push(this.lay(program.entry, "failed", () => this.report()));
    const written = pieces.map(({ label, write }) => {
      this.passed.add(label);
      return write();
    });
    if (!this.possible || pieces.length > 2 * MAX_STATES || this.tests.tables.length > layout.MAX_TABLES)
      return undefined;

    let body: Code = [w.jumpIf(w.not(get(r.RESUME)), numbered[0]), w.jumpBy(get(r.RESUME), numbered)];
    for (const [at, { label }] of pieces.entries()) body = [w.block(label, body), written[at]];
    const unset = program.states.filter((state) => state.operation === op.CLOSE && this.needsUndoing(state));
    const attempt = w.loop(
      "attempt",
      w.jumpIf(w.equal(get(r.CURSOR), get(r.LIST_END)), "done"),
      [
        w.set(START, w.load(get(r.CURSOR))),
        w.increase(r.CURSOR, 4),
        w.jumpIf(w.less(get(START), get(r.NEXT)), "attempt"),
      ],
      [w.set(AT, get(START)), w.set(FIRST_SLOT, get(START)), w.set(TOP, int(layout.STACK)), w.set(r.RESUME, int(0))],
      unset.map(({ slot }) => w.set(FIRST_SLOT + slot, int(0))),
      w.loop("resume", w.block("failed", body), this.backtrack()),
    );
    const code = [
      w.set(r.FOUND, int(layout.FOUND)),
      w.block("done", w.block("hand back", attempt), w.increase(r.CURSOR, -4)),
      [w.store(int(layout.FOUND_END), get(r.FOUND)), w.store(int(layout.FUEL), get(FUEL))],
      get(r.CURSOR),
    ];
    return { module: w.assemble(HOST_PARAMETERS, r.PARAMETERS, this.locals, code), tables: this.tests.tables };
  }

  /** Within a graph the position moves one way, so one that has reached an end of the text is still beyond it when the graph fails or ends. */
  private check(): Code {
    const inside = w.and(w.less(get(r.LOW), get(AT)), w.less(get(AT), get(r.HIGH)));
    return w.jumpIf(w.or(w.not(inside), w.less(get(FUEL), int(0))), "hand back");
  }

  private backtrack(): Code {
    // Every start within a run that opens the pattern would fail as this one has.
    const skipRun = this.leadingRun === undefined ? [] : w.set(r.NEXT, get(r.RUN_END));
    return [
      this.check(),
      w.when(w.equal(get(TOP), int(layout.STACK)), skipRun, w.jump("attempt")),
      [w.increase(TOP, -layout.ENTRY_BYTES), w.increase(FUEL, -2), w.set(r.RESUME, w.load(get(TOP)))],
      [w.set(AT, w.load(get(TOP), 4)), w.set(SAVED, w.load(get(TOP), 8)), w.jump("resume")],
    ];
  }

  private get leadingRun(): State | undefined {
    const { entry, operations } = this.program;
    const star = entry.operation === op.CHAR && entry.next.test === entry.test ? entry.next : entry;
    return star.operation === op.STAR && !operations.has(op.BACKREFERENCE) ? star : undefined;
  }

  private report(): Code {
    if (!this.reports) return w.jump("hand back");
    return [
      [w.store(get(r.FOUND), get(FIRST_SLOT)), w.store(get(r.FOUND), get(AT), 4), w.increase(r.FOUND, 8)],
      w.set(r.NEXT, w.add(get(AT), w.equal(get(AT), get(FIRST_SLOT)))),
      w.set(r.RUN_END, get(r.NEXT)),
      w.jump("attempt"),
    ];
  }

  /** Adds the pieces of the graph at `entry`, and returns its label. */
  private lay(entry: State, failed: Label, atEnd: () => Code): Label {
    const order = inOrder(entry);
    const graph: Graph = { labels: new Map(order.map((state) => [state, {}])), failed, atEnd };
    for (const state of order) {
      if (state.operation === op.LOOK || state.operation === op.ATOMIC) this.layBody(state, graph);
      else this.layState(state, graph);
    }
    return graph.labels.get(entry) as Label;
  }

  private layState(state: State, { labels, failed, atEnd }: Graph): void {
    const { tests } = this;
    const [label, next, other] = [state, state.next, state.other].map((each) => labels.get(each) as Label);
    const add = (write: () => Code, at = label): number => this.pieces.push({ label: at, write });
    const slot = FIRST_SLOT + state.slot;
    switch (state.operation) {
      case op.CHAR:
        add(() => [tests.step(state, failed), this.go(next)]);
        break;
      case op.ASSERT:
        add(() => [tests.assert(state, failed), this.go(next)]);
        break;
      case op.SPLIT:
        add(() => [
          tests.skipLazily(state),
          w.block(
            "second",
            tests.guard(state.next, "second"),
            w.block("first", tests.guard(state.other, "first"), this.push(other)),
            this.go(next),
          ),
          this.go(other),
        ]);
        break;
      case op.STAR: {
        const giveBack = {};
        const givesBack = tests.givesBack(state);
        const keep = (): Code =>
          givesBack ? w.when(w.unequal(get(AT), get(SAVED)), this.push(giveBack, get(AT), get(SAVED))) : [];
        add(() => [
          w.set(SAVED, get(AT)),
          tests.takeAll(state),
          w.set(
            FUEL,
            w.subtract(get(FUEL), state.backward ? w.subtract(get(SAVED), get(AT)) : w.subtract(get(AT), get(SAVED))),
          ),
          state === this.leadingRun ? w.set(r.RUN_END, get(AT)) : [],
          [keep(), this.go(next)],
        ]);
        if (givesBack) add(() => [tests.giveBack(state), keep(), this.go(next)], giveBack);
        break;
      }
      case op.BACKREFERENCE: {
        const { numbers, unset } = state.node as SyntaxOf<"backreference">;
        const read = (start: number): Code =>
          w.when(
            get(start),
            tests.again(state, start, failed),
            w.when(w.unequal(get(AT), get(SAVED)), this.go(next)),
            this.go(other),
          );
        const starts = numbers.map((number) => FIRST_SLOT + op.SLOTS_PER_GROUP * number);
        add(() => [w.set(SAVED, get(AT)), starts.map(read), unset === "empty" ? this.go(other) : w.jump(failed)]);
        break;
      }
      case op.END:
        add(() => [this.check(), atEnd()]);
        break;
      case op.FAIL:
        add(() => w.jump(failed));
        break;
      default: {
        const ends = state.backward ? [get(AT), get(slot + 2)] : [get(slot + 2), get(AT)];
        const values = state.operation === op.CLOSE ? ends : [state.operation === op.SAVE ? get(AT) : int(0)];
        const undos = this.needsUndoing(state) ? values.map(() => ({})) : [];
        add(() => [
          undos.map((undo, at) => this.push(undo, get(AT), get(slot + at))),
          values.map((value, at) => w.set(slot + at, value)),
          this.go(next),
        ]);
        for (const [at, undo] of undos.entries()) add(() => [w.set(slot + at, get(SAVED)), w.jump("failed")], undo);
      }
    }
  }

  /** A body runs above an entry that says where to go if it fails. If it succeeds, the stack is cut back to below that. */
  private layBody(state: State, { labels, failed }: Graph): void {
    const [label, next, other] = [state, state.next, state.other].map((each) => labels.get(each) as Label);
    const inside = inOrder(state.body);
    if (inside.some((each) => this.needsUndoing(each))) this.possible = false;
    const straight = inside.every(({ operation }) => operation <= op.CHAR || operation === op.ASSERT);
    const [position, top] = [this.locals++, this.locals++];
    const negated = state.node?.kind === "look" && state.node.negated;
    const bodyFailed = {};
    const leave = (passes: boolean): Code => [w.set(AT, get(position)), passes ? this.go(next) : w.jump(failed)];
    const stay = (): Code => [w.when(w.unequal(get(AT), get(position)), this.go(next)), this.go(other)];
    this.pieces.push({
      label,
      write: () => [
        w.set(position, get(AT)),
        w.set(top, get(TOP)),
        straight ? [] : this.push(bodyFailed),
        this.go(entry),
      ],
    });
    const entry = this.lay(state.body, straight ? bodyFailed : "failed", () => [
      w.set(TOP, get(top)),
      state.operation === op.ATOMIC ? stay() : leave(!negated),
    ]);
    this.pieces.push({ label: bodyFailed, write: () => [this.check(), leave(negated)] });
  }

  private needsUndoing({ operation, slot }: State): boolean {
    const writes = operation === op.SAVE || operation === op.CLOSE || operation === op.CLEAR;
    return writes && !this.program.settledGroups.has(Math.floor(slot / op.SLOTS_PER_GROUP));
  }

  private push(label: Label, position = get(AT), saved?: Code): Code {
    return [
      [
        w.store(get(TOP), this.numberOf(label)),
        w.store(get(TOP), position, 4),
        saved === undefined ? [] : w.store(get(TOP), saved, 8),
      ],
      w.increase(TOP, layout.ENTRY_BYTES),
    ];
  }

  private go(label: Label): Code {
    if (!this.passed.has(label)) return w.jump(label);
    const tooDeep = w.less(int(layout.STACK_LIMIT), get(TOP));
    return [
      w.increase(FUEL, -1),
      this.check(),
      w.jumpIf(tooDeep, "hand back"),
      w.set(r.RESUME, this.numberOf(label)),
      w.jump("resume"),
    ];
  }

  private numberOf(label: Label): Code {
    const { numbered } = this;
    return int(numbered.includes(label) ? numbered.indexOf(label) : numbered.push(label) - 1);
  }
}

/** The states that `entry` leads to, without those in bodies, in reverse postorder. */
function inOrder(entry: State): State[] {
  const seen = new Set<State>();
  const order: State[] = [];
  const visit = (state: State): void => {
    if (seen.has(state)) return;
    seen.add(state);
    if (state.operation === op.SPLIT || state.operation === op.ATOMIC || state.operation === op.BACKREFERENCE)
      visit(state.other);
    visit(state.next);
    order.push(state);
  };
  visit(entry);
  return order.reverse();
}
