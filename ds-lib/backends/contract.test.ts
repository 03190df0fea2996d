/** The contract of text-index.ts, against brute force, for every back end in memory and on disk. */
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { describe, test } from "vitest";
import type { Tuning } from "../backend-data.js";
import { ByteSet } from "../byte-set.js";
import { sortSuffixes } from "../suffix-sort/suffix-sort.js";
import { inMemory, onDisk } from "../testing/stored-parts.js";
import { LARGE_TEXTS, occurrences, SMALL_TEXTS, seededRandom } from "../testing/texts.js";
import type { Cursor, CursorIndex, TextIndex } from "../text-index/text-index.js";
import { BACKENDS, resolveTuning } from "./registry.js";

type Random = (bound: number) => number;

const OTHER_TUNINGS: Readonly<Record<string, Tuning[]>> = {
  kgram: [{ k: 1 }, { k: 3 }, { k: 8 }],
  csa: [{ sampleRate: 1 }, { sampleRate: 7 }, { sampleRate: 100 }],
};

/** Substrings from anywhere and from both ends, as they are, with a byte changed, and with a byte added. */
function sampleLiterals(text: Uint8Array, random: Random): Uint8Array[] {
  return Array.from({ length: 60 }, (_, number) => {
    const length = Math.min(text.length, number % 10 === 0 ? 250 + random(60) : 1 + random(1 + random(20)));
    const start = [0, text.length - length][random(6)] ?? random(text.length - length + 1);
    const literal = [...text.subarray(start, start + length)];
    const stranger = [0, 255, random(256)][random(6)] ?? text[random(text.length)];
    const edit = random(6);
    if (edit === 0) literal[random(length)] = stranger;
    else if (edit === 1) literal.push(stranger);
    else if (edit === 2) literal.unshift(stranger);
    return Uint8Array.from(literal);
  });
}

/** `open` is called afresh for each check, since an index on disk may move into memory as it is used. */
function checkIndex(text: Uint8Array, suffixes: Uint32Array, open: () => TextIndex, cases: Case[]): void {
  const random = seededRandom(text.length);
  strictEqual(open().length, text.length);
  for (const { literal, expected } of cases) {
    const index = open();
    strictEqual(index.count(literal), expected.length);
    ok(index.estimate(literal) >= expected.length);
    if (expected.length < 2000 || !index.cursors) deepStrictEqual(index.locate(literal).sort(), expected);
    if (index.cursors) checkCursor(index.cursors, text, suffixes, { literal, expected }, random);
  }
  for (let round = 0; round < 20; round++) {
    const from = round === 0 ? 0 : random(text.length + 1);
    const to = round === 0 ? text.length : Math.min(text.length, from + random(1 + random(400)));
    const target = new Uint8Array(to - from + 5).fill(7);
    const index = open();
    const announced = Uint32Array.from({ length: round % 4 === 1 ? 150 : 3 }, () => random(text.length));
    announced.set([from, to], 1);
    index.prefetch?.(announced, random(20), random(100));
    index.read(from, to, target, 3);
    ok(Buffer.concat([Buffer.of(7, 7, 7), text.subarray(from, to), Buffer.of(7, 7)]).equals(target));

    const ranks = Math.min(to - from, 600);
    const positions = new Uint32Array(ranks + 2);
    const { cursors } = open();
    cursors?.locateRanks(from, from + ranks, positions, 1);
    if (cursors) deepStrictEqual(positions, Uint32Array.of(0, ...suffixes.subarray(from, from + ranks), 0));
  }
  const { cursors } = open();
  if (cursors) checkBranch(cursors, cursors.root(), text, text, EVERY_BYTE);
}

interface Case {
  readonly literal: Uint8Array;
  readonly expected: Uint32Array;
}

const EVERY_BYTE = ByteSet.where(() => true);

/** Grows the literal in pieces of random length, then by a random set. */
function checkCursor(
  cursors: CursorIndex,
  text: Uint8Array,
  suffixes: Uint32Array,
  { literal, expected }: Case,
  random: Random,
): void {
  const rightward = cursors.direction === "right";
  let cursor: Cursor | undefined = cursors.root();
  for (let done = 0; done < literal.length && cursor !== undefined; ) {
    const piece = 1 + random(literal.length - done);
    const from = rightward ? done : literal.length - done - piece;
    cursor = cursors.extend(cursor, literal, from, from + piece);
    done += piece;
  }
  strictEqual(cursor === undefined, expected.length === 0);
  if (cursor === undefined) return;
  strictEqual(cursor.depth, literal.length);
  deepStrictEqual(suffixes.slice(cursor.start, cursor.end).sort(), expected);
  const neighbours = Array.from(expected, (start) => text[rightward ? start + literal.length : start - 1]);
  const sets = [EVERY_BYTE, ByteSet.of(text[random(text.length)]), ByteSet.where(() => random(2) === 0)];
  checkBranch(cursors, cursor, text, neighbours, sets[random(sets.length)]);
}

/** `neighbours` are the bytes at the growing end of the cursor's occurrences. */
function checkBranch(
  cursors: CursorIndex,
  cursor: Cursor,
  text: Uint8Array,
  neighbours: Iterable<number | undefined>,
  set: ByteSet,
): void {
  const counts = new Uint32Array(256);
  for (const byte of neighbours) if (byte !== undefined) counts[byte]++;
  const visited: number[] = [];
  cursors.branch(cursor, set, (child, byte) => {
    visited.push(byte);
    strictEqual(child.end - child.start, counts[byte]);
    const extended = cursors.extend(cursor, Uint8Array.of(byte), 0, 1) as Cursor;
    deepStrictEqual([child.start, child.end, child.depth], [extended.start, extended.end, extended.depth]);
    // The child must be as good to go on from, even while the visit lasts.
    strictEqual(cursors.extend(child, text, 0, 1)?.start, cursors.extend(extended, text, 0, 1)?.start);
    cursors.branch(child, set, () => {});
  });
  deepStrictEqual(
    visited,
    set.members.filter((byte) => counts[byte] > 0),
  );
}

describe.each(Object.entries({ ...SMALL_TEXTS, ...LARGE_TEXTS }))("%s", (name, text) => {
  const suffixes = sortSuffixes(text).slice();
  const literals = sampleLiterals(text, seededRandom(text.length)).slice(name === "a long run" ? -4 : 0);
  const cases = literals.map((literal) => ({ literal, expected: occurrences(text, literal) }));

  test.each(BACKENDS)("$name", (backend) => {
    const built = backend.build(text, backend.defaults);
    const stored = onDisk(built);
    const loaded = backend.open(inMemory(built));
    checkIndex(text, suffixes, () => loaded, cases);
    checkIndex(text, suffixes, () => backend.open(stored), cases.slice(-30));
    for (const tuning of OTHER_TUNINGS[backend.name] ?? []) {
      const tuned = backend.open(inMemory(backend.build(text, resolveTuning(backend, tuning))));
      checkIndex(text, suffixes, () => tuned, cases.slice(-25));
    }
  });
});
