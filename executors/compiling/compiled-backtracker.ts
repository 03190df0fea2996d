import { SEPARATOR } from "../../ds-lib/corpus/special-bytes.js";
import { instantiateKernel, type Kernel, newMemory, WASM_PAGE_BYTES } from "../../ds-lib/host/kernels.js";
import type { Program } from "../backtracking/program.js";
import * as op from "../backtracking/states.js";
import { NOWHERE, type TextReader } from "../backtracking/text-reader.js";
import { CONTEXT_OF, holds, INVALID, LETTER, OTHER } from "../lowering/contexts.js";
import type { SyntaxOf } from "../syntax/syntax-tree.js";
import type { Generated } from "./generator.js";
import * as layout from "./layout.js";

/** See assembly/sift.ts. */
interface SiftKernel extends Kernel {
  sift(from: number, to: number, list: number): number;
}

/** See generator.ts. It returns where in the list it stopped. */
type Run = (list: number, listEnd: number, next: number, fuel: number, low: number, high: number) => number;

/** All compiled backtrackers on a thread share one memory, and take turns between chunks. */
interface Shared {
  readonly memory: WebAssembly.Memory;
  readonly kernel: SiftKernel;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** Whose tables it holds. */
  holds?: Generated;
}

let shared: Shared | undefined;

function newShared(): Shared {
  const pages = layout.MEMORY_BYTES / WASM_PAGE_BYTES;
  const memory = newMemory({ initial: pages, maximum: pages });
  const kernel = instantiateKernel<SiftKernel>("sift", memory);
  return { memory, kernel, bytes: new Uint8Array(memory.buffer), words: new Int32Array(memory.buffer) };
}

/** Runs a generated function over one chunk at a time: `load` it, then `run` until that is done. */
export class CompiledBacktracker {
  /** Steps that the chunk has left. */
  fuel = 0;
  private readonly shared: Shared;
  private readonly function: Run;
  private readonly sieves: Uint8Array[];
  /** The position of address 0, and the address at which the copy ends. */
  private origin = 0;
  private high = 0;
  private cursor = 0;
  private listEnd = 0;

  /** `starters` has 1 for each byte at which a match can start. */
  constructor(
    private readonly generated: Generated,
    private readonly program: Program,
    private readonly reader: TextReader,
    starters: Uint8Array,
  ) {
    shared ??= newShared();
    this.shared = shared;
    const env = { memory: shared.memory, host: this.stepOnHost.bind(this) };
    this.function = new WebAssembly.Instance(new WebAssembly.Module(generated.module), { env }).exports.run as Run;
    this.sieves = [predecessorsOf(program.entry, starters), starters].map((flags) => flags.map((flag) => 4 * flag));
  }

  /** `ranges` are start and end in turn, and lie within `layout.CHUNK_BYTES`. */
  load(ranges: readonly number[], fuel: number): void {
    const { bytes, kernel } = this.shared;
    if (this.shared.holds !== this.generated) {
      for (const [at, table] of [...this.sieves, ...this.generated.tables].entries())
        bytes.set(table, layout.MAY_PRECEDE + 256 * at);
      bytes.fill(SEPARATOR, layout.TEXT - layout.WALL, layout.TEXT);
      this.shared.holds = this.generated;
    }
    const from = ranges[0] - layout.MARGIN_BEFORE;
    const to = ranges[ranges.length - 1] + layout.MARGIN_AFTER;
    this.origin = from - layout.TEXT;
    this.high = to - this.origin;
    this.reader.window.corpus.read(from, to, bytes, layout.TEXT);
    bytes.fill(SEPARATOR, this.high, this.high + layout.WALL);
    this.fuel = fuel;
    this.cursor = layout.LIST;
    this.listEnd = layout.LIST;
    for (let at = 0; at < ranges.length; at += 2) {
      this.listEnd = kernel.sift(ranges[at] - this.origin, ranges[at + 1] - this.origin, this.listEnd);
    }
  }

  /** Tries the chunk's starts from `next` on. It stops at one that it cannot decide, and returns that, or else NOWHERE. */
  run(next: number, sink: { report(start: number, end: number): void }): number {
    const { origin, high, listEnd } = this;
    const { words } = this.shared;
    const stop = this.function(
      this.cursor,
      listEnd,
      Math.min(Math.max(next - origin, 0), high),
      this.fuel,
      layout.TEXT,
      high,
    );
    for (let at = layout.FOUND >> 2, end = words[layout.FOUND_END >> 2] >> 2; at < end; at += 2) {
      sink.report(origin + words[at], origin + words[at + 1]);
    }
    this.fuel = words[layout.FUEL >> 2];
    this.cursor = stop + 4;
    return stop === listEnd ? NOWHERE : origin + words[stop >> 2];
  }

  /** The steps that depend on more than a byte: the address that one leads to, kept within the walls, or 0. */
  private stepOnHost(id: number, address: number, start: number, end: number): number {
    const { reader, origin } = this;
    const { operation, test, node, backward } = this.program.states[id];
    const at = origin + address;
    if (operation === op.ASSERT) return reader.holds(node as SyntaxOf<"assert">, at) ? address : 0;
    const beyond =
      node?.kind === "backreference"
        ? reader.again(origin + start, origin + end, node.folding, at, backward)
        : reader.step(test, at, backward);
    return beyond === NOWHERE ? 0 : Math.min(Math.max(beyond - origin, layout.TEXT), this.high);
  }
}

/** 1 for each byte that the tests with which the pattern opens allow before a match. Only ASCII is ever ruled out. */
function predecessorsOf(entry: op.State, starters: Uint8Array): Uint8Array {
  const allowed = new Uint8Array(256).fill(1);
  const keepIf = (test: (byte: number) => boolean): void => {
    for (let byte = 0; byte < 0x80; byte++) if (!test(byte)) allowed[byte] = 0;
  };
  const contexts = new Set(CONTEXT_OF.filter((_, byte) => starters[byte] === 1));
  if (starters.includes(1, 0x80)) for (const context of [OTHER, LETTER, INVALID]) contexts.add(context);
  for (let state = entry; [op.SAVE, op.ASSERT, op.LOOK].includes(state.operation); state = state.next) {
    const { node, body } = state;
    if (node?.kind === "assert")
      keepIf((byte) => [...contexts].some((after) => holds(node.assertion, CONTEXT_OF[byte], after)));
    else if (node?.kind === "look" && node.behind) {
      const last = node.negated ? undefined : op.firstBytesOf(body);
      if (last !== undefined) keepIf((byte) => last[byte] === 1);
      else if (body.operation === op.CHAR && body.next.operation === op.END)
        keepIf((byte) => body.test.table[byte] === op.REFUSED);
    }
  }
  return allowed;
}
