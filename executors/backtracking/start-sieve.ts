/** The bytes that can come just before a match and first in it. */

import { CONTEXT_OF, holds, INVALID, LETTER, OTHER } from "../lowering/contexts.js";
import * as op from "./states.js";

/** Tables with 1 for each byte that passes. They may pass too much, except that no match starts inside a character unless it may. */
export interface StartSieve {
  readonly before: Uint8Array;
  readonly first: Uint8Array;
}

export function startSieveOf(program: {
  entry: op.State;
  startsAnywhere: boolean;
  units: ReadonlySet<op.Unit>;
}): StartSieve {
  const first = op.firstBytesOf(program.entry) ?? new Uint8Array(256).fill(1);
  if (!program.startsAnywhere && !program.units.has("utf16")) first.fill(0, 0x80, 0xc0);
  const before = new Uint8Array(256).fill(1);
  const keepIf = (test: (byte: number) => boolean): void => {
    for (let byte = 0; byte < 0x80; byte++) if (!test(byte)) before[byte] = 0;
  };
  for (let state = program.entry; [op.SAVE, op.ASSERT, op.LOOK].includes(state.operation); state = state.next) {
    const { node, body } = state;
    if (node?.kind === "assert") {
      const following = [...contextsOf(first)];
      const allowed = Array.from({ length: LETTER }, (_, context) =>
        following.some((after) => holds(node.assertion, context, after)),
      );
      keepIf((byte) => allowed[CONTEXT_OF[byte]]);
    } else if (node?.kind === "look" && node.behind) {
      const last = node.negated ? undefined : op.firstBytesOf(body);
      if (last !== undefined) keepIf((byte) => last[byte] === 1);
      else if (node.negated && body.operation === op.CHAR && body.next.operation === op.END)
        keepIf((byte) => body.test.table[byte] === op.REFUSED);
    }
  }
  return { before, first };
}

function contextsOf(bytes: Uint8Array): Set<number> {
  const contexts = new Set(bytes.includes(1, 0x80) ? [OTHER, LETTER, INVALID] : []);
  for (let byte = 0; byte < 256; byte++) if (bytes[byte] === 1) contexts.add(CONTEXT_OF[byte]);
  return contexts;
}

/** A guess, from byte frequencies, at the share of positions that pass. */
export function shareOf({ before, first }: StartSieve, frequencies: Float64Array): number {
  let [preceding, starting] = [0, 0];
  for (let byte = 0; byte < 256; byte++) {
    preceding += before[byte] * frequencies[byte];
    starting += first[byte] * frequencies[byte];
  }
  return preceding * starting;
}
