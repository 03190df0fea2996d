/** The code with which a compiled backtracker looks at the text, and the tables that it needs. */
import type { CorpusIndex } from "../../ds-lib/corpus/corpus-index.js";
import { decodeLatin1 } from "../../ds-lib/host/bytes.js";
import * as op from "../backtracking/states.js";
import { firstBytesOf, type State } from "../backtracking/states.js";
import { CONTEXT_COUNT, CONTEXT_OF, holds, needsLetters } from "../lowering/contexts.js";
import { traitsOf } from "../lowering/regular.js";
import type { SyntaxOf } from "../syntax/syntax-tree.js";
import * as w from "./assembler.js";
import { type Code, get, int, type Label } from "./assembler.js";
import { TABLES } from "./layout.js";

/** The function's parameters, and then its own locals. */
export const [CURSOR, LIST_END, NEXT, FUEL, LOW, HIGH] = [0, 1, 2, 3, 4, 5];
export const PARAMETERS = 6;
export const [START, AT, TOP, RESUME, SAVED, SPARE, FOUND, RUN_END] = [6, 7, 8, 9, 10, 11, 12, 13];
export const FIRST_SLOT = 14;

/** States that are searched for what can come next, before that is left open. */
const GUARD_REACH = 48;

/** The text ends in separators, which nothing reads past, so no test needs to ask where it is. */
export class TextTests {
  readonly tables: Uint8Array[] = [];
  private readonly addresses = new Map<string, number>();
  private readonly beyondAscii: boolean;

  constructor(private readonly corpus: CorpusIndex) {
    this.beyondAscii = traitsOf(corpus.statistics.alphabet).high;
  }

  /** Goes to `failed` unless `state`, a CHAR or a STAR, takes a character. */
  step(state: State, failed: Label): Code {
    const { table } = state.test;
    const move = w.increase(AT, state.backward ? -1 : 1);
    if (!table.includes(op.DECODE)) return [w.jumpIf(w.not(this.isIn(table, state)), failed), move];
    return w.block(
      "stepped",
      w.set(SPARE, this.lookUp(table, this.byte(state))),
      w.jumpIf(w.not(get(SPARE)), failed),
      w.when(w.equal(get(SPARE), int(op.DECODE)), this.onHost(state, failed), w.jump("stepped")),
      move,
    );
  }

  /** Undoes one step of `star`. */
  stepBack({ test, backward }: State): Code {
    const move = w.increase(AT, backward ? 1 : -1);
    if (test.unit === "byte" || !test.table.includes(op.DECODE)) return move;
    return w.loop("byte", move, w.jumpIf(w.equal(w.and(w.loadByte(get(AT)), int(0xc0)), int(0x80)), "byte"));
  }

  assert(state: State, failed: Label): Code {
    const { assertion } = state.node as SyntaxOf<"assert">;
    const followers = Array.from({ length: CONTEXT_COUNT }, (_, before) => {
      let mask = 0;
      for (let after = 0; after < CONTEXT_COUNT; after++) if (holds(assertion, before, after)) mask |= 1 << after;
      return mask;
    });
    const [before, after] = [this.byte({ backward: true }), this.byte({ backward: false })];
    const allowed = this.lookUp(
      CONTEXT_OF.map((context) => followers[context]),
      before,
    );
    const plain = w.jumpIf(
      w.not(
        w.and(
          allowed,
          this.lookUp(
            CONTEXT_OF.map((context) => 1 << context),
            after,
          ),
        ),
      ),
      failed,
    );
    if (!this.corpus.straySeparators && !(this.beyondAscii && needsLetters(assertion))) return plain;
    const unsure = w.less(int(0x7f), w.or(before, after));
    return w.block("asserted", w.when(unsure, this.onHost(state, failed), w.jump("asserted")), plain);
  }

  /** Reads the text between the addresses in the locals `start` and `start + 1` again. */
  again(state: State, start: number, failed: Label): Code {
    const { folding } = state.node as SyntaxOf<"backreference">;
    const byHost = this.onHost(state, failed, get(start), get(start + 1));
    if (state.backward) return [w.set(FUEL, w.subtract(get(FUEL), w.subtract(get(start + 1), get(start)))), byHost];
    const lowered = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));
    const [original, copy] = [SPARE, AT].map((local) => w.loadByte(get(local)));
    const differs = folding
      ? w.unequal(this.lookUp(lowered, original), this.lookUp(lowered, copy))
      : w.unequal(original, copy);
    const restart = [w.set(AT, get(SAVED)), byHost, w.jump("read")];
    return w.block(
      "read",
      w.set(SPARE, get(start)),
      w.loop(
        "compare",
        w.jumpIf(w.equal(get(SPARE), get(start + 1)), "read"),
        folding && this.beyondAscii ? w.when(w.less(int(0x7f), w.or(original, copy)), restart) : [],
        w.jumpIf(differs, failed),
        [w.increase(SPARE, 1), w.increase(AT, 1), w.increase(FUEL, -1), w.jump("compare")],
      ),
    );
  }

  /** Goes to `failed` if one look at the text shows that `entry` would fail. It may let through too much. */
  guard(entry: State, failed: Label): Code {
    const first = firstBytesOf(entry, GUARD_REACH);
    if (first !== undefined) return w.jumpIf(w.not(this.isIn(first, entry)), failed);
    if (entry.operation === op.BACKREFERENCE) return this.guardReference(entry, failed);
    let state = entry;
    while (state.operation === op.SAVE || state.operation === op.CLOSE) state = state.next;
    return state.operation === op.ASSERT ? this.assert(state, failed) : [];
  }

  /** Whether `star` might have to give back what it has taken. */
  givesBack(star: State): boolean {
    const first = firstBytesOf(star.next, GUARD_REACH);
    if (first === undefined) return star.next.operation !== op.END;
    return first.some((flag, byte) => flag === 1 && star.test.table[byte] !== op.REFUSED);
  }

  private guardReference({ node, backward }: State, failed: Label): Code {
    const { numbers, folding } = node as SyntaxOf<"backreference">;
    if (backward || folding !== undefined || numbers.length > 1) return [];
    const start = FIRST_SLOT + op.SLOTS_PER_GROUP * numbers[0];
    const isText = w.and(w.less(int(0), get(start)), w.less(get(start), get(start + 1)));
    return w.jumpIf(w.and(isText, w.unequal(w.loadByte(get(start)), w.loadByte(get(AT)))), failed);
  }

  /** Leaves the step to JavaScript, which answers with an address, or with 0. */
  private onHost({ id }: State, failed: Label, start = int(0), end = int(0)): Code {
    return [
      w.set(SPARE, w.callHost(int(id), get(AT), start, end)),
      w.jumpIf(w.not(get(SPARE)), failed),
      w.set(AT, get(SPARE)),
    ];
  }

  private byte({ backward }: Pick<State, "backward">): Code {
    return w.loadByte(backward ? w.subtract(get(AT), int(1)) : get(AT));
  }

  private isIn(table: Uint8Array, direction: Pick<State, "backward">): Code {
    const only = table.indexOf(1);
    const byte = this.byte(direction);
    return only >= 0 && only === table.lastIndexOf(1) ? w.equal(byte, int(only)) : this.lookUp(table, byte);
  }

  private lookUp(table: Uint8Array, byte: Code): Code {
    const key = decodeLatin1(table);
    if (!this.addresses.has(key)) this.addresses.set(key, TABLES + 256 * (this.tables.push(table) - 1));
    return w.loadByte(byte, this.addresses.get(key));
  }
}
