/** A filter for several tokens at the price of one, as in Hyperscan's Teddy: a byte's halves select buckets of tokens. */
import { dampen, type Token } from "../factors/token.js";

export interface BucketFilter {
  readonly kind: "buckets";
  /** Two to four. */
  readonly offsets: readonly number[];
  /** As `markBuckets` in assembly/scan/marks.ts takes them. */
  readonly tables: Uint8Array;
  /** Guesses per byte of text: positions that pass, and nanoseconds of filtering. */
  readonly share: number;
  readonly cost: number;
}

/** One for each bit of a byte. */
const BUCKETS = 8;
/** The kernel has registers for the tables of this many offsets. They are picked among the tokens' first bytes. */
const MAX_OFFSETS = 4;
const LOOKED_AT = 8;
const TABLE_BYTES = 32;
/** Nanoseconds per byte of text, for each offset. */
export const OFFSET_COST = 0.09;
const ANY_HALF = 0xffff;

/** What the tokens of one bucket allow at one offset: a bit for each low half and each high half, and their share. */
interface Column {
  readonly lows: number;
  readonly highs: number;
  readonly share: number;
}

/** Adds offsets, the most selective first, for as long as they cost less than verifying what they remove. */
export function designBuckets(tokens: readonly Token[], frequencies: Float64Array, verifyCost: number): BucketFilter {
  const buckets = intoBuckets(tokens);
  const columns = Array.from({ length: LOOKED_AT }, (_, offset) =>
    buckets.map((bucket) => columnOf(bucket, offset, frequencies)),
  );
  const offsets: number[] = [];
  const tables = new Uint8Array(MAX_OFFSETS * (TABLE_BYTES + 1));
  let passing = buckets.map(() => 1);
  while (offsets.length < MAX_OFFSETS) {
    const outcomes = columns.map((column) =>
      column.map(({ share }, bucket) => passing[bucket] * (passing[bucket] === 1 ? share : dampen(share))),
    );
    const totals = outcomes.map((shares, offset) => (offsets.includes(offset) ? Infinity : sum(shares)));
    const best = totals.indexOf(Math.min(...totals));
    if (offsets.length >= 2 && (sum(passing) - totals[best]) * verifyCost < OFFSET_COST) break;
    columns[best].forEach(({ lows, highs }, bucket) => {
      const halves = lows | (highs << 16);
      for (let at = 0; at < TABLE_BYTES; at++)
        tables[offsets.length * TABLE_BYTES + at] |= ((halves >>> at) & 1) << bucket;
    });
    offsets.push(best);
    passing = outcomes[best];
  }
  tables.set(offsets, MAX_OFFSETS * TABLE_BYTES);
  return { kind: "buckets", offsets, tables, share: Math.min(1, sum(passing)), cost: OFFSET_COST * offsets.length };
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Tokens that begin alike share a bucket, since they widen it least. */
function intoBuckets(tokens: readonly Token[]): Token[][] {
  const beginning = ({ sets, before }: Token): number =>
    (sets[before]?.members[0] ?? 0) * 256 + (sets[before + 1]?.members[0] ?? 0);
  const sorted = tokens.toSorted((a, b) => beginning(a) - beginning(b));
  const count = Math.min(BUCKETS, sorted.length);
  const boundary = (bucket: number): number => Math.floor((bucket * sorted.length) / count);
  return Array.from({ length: count }, (_, bucket) => sorted.slice(boundary(bucket), boundary(bucket + 1)));
}

function columnOf(bucket: readonly Token[], offset: number, frequencies: Float64Array): Column {
  let lows = 0;
  let highs = 0;
  for (const { sets, before } of bucket) {
    if (before + offset >= sets.length) return { lows: ANY_HALF, highs: ANY_HALF, share: 1 };
    for (const byte of sets[before + offset].members) {
      lows |= 1 << (byte & 15);
      highs |= 1 << (byte >> 4);
    }
  }
  let share = 0;
  for (let high = highs; high !== 0; high &= high - 1) {
    const row = (31 - Math.clz32(high & -high)) << 4;
    for (let low = lows; low !== 0; low &= low - 1) share += frequencies[row + 31 - Math.clz32(low & -low)];
  }
  return { lows, highs, share };
}
