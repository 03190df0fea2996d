/** An immutable set of byte values. */
export class ByteSet {
  /** Ascending. */
  readonly members: readonly number[];
  readonly size: number;
  private flags: Uint8Array | undefined = undefined;
  /** The last answer of `shareIn`, and its argument. */
  private share = Number.NaN;
  private shareSource: Float64Array | undefined = undefined;

  private constructor(members: readonly number[]) {
    this.members = members;
    this.size = members.length;
  }

  private static readonly singles = Array.from({ length: 256 }, (_, byte) => new ByteSet([byte]));

  static of(byte: number): ByteSet {
    return ByteSet.singles[byte];
  }

  /** `members` must be ascending and distinct. */
  static fromSorted(members: readonly number[]): ByteSet {
    return members.length === 1 ? ByteSet.singles[members[0]] : new ByteSet(members);
  }

  static where(test: (byte: number) => boolean): ByteSet {
    const members: number[] = [];
    for (let byte = 0; byte < 256; byte++) if (test(byte)) members.push(byte);
    return ByteSet.fromSorted(members);
  }

  /** The sum of the members' `frequencies`. */
  shareIn(frequencies: Float64Array): number {
    if (this.shareSource !== frequencies) {
      const { members } = this;
      let share = 0;
      for (let at = 0; at < members.length; at++) share += frequencies[members[at]];
      this.share = share;
      this.shareSource = frequencies;
    }
    return this.share;
  }

  /** 1 at each member and 0 elsewhere, for branch-free loops. */
  get table(): Uint8Array {
    if (this.flags === undefined) {
      const { members } = this;
      const flags = byteTable();
      for (let at = 0; at < members.length; at++) flags[members[at]] = 1;
      this.flags = flags;
    }
    return this.flags;
  }

  has(byte: number): boolean {
    return this.table[byte] === 1;
  }

  intersects(other: ByteSet): boolean {
    if (this.size > other.size) return other.intersects(this);
    const { table } = other;
    return this.members.some((byte) => table[byte] === 1);
  }

  intersect(other: ByteSet): ByteSet {
    const { table } = other;
    const members = this.members.filter((byte) => table[byte] === 1);
    return members.length === this.size ? this : ByteSet.fromSorted(members);
  }

  union(other: ByteSet): ByteSet {
    if (other === this) return this;
    const ours = this.members;
    const theirs = other.members;
    const members: number[] = [];
    let next = 0;
    for (const byte of ours) {
      while (next < theirs.length && theirs[next] < byte) members.push(theirs[next++]);
      if (next < theirs.length && theirs[next] === byte) next++;
      members.push(byte);
    }
    while (next < theirs.length) members.push(theirs[next++]);
    return members.length === ours.length ? this : ByteSet.fromSorted(members);
  }
}

const SLAB_BYTES = 16_384;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** 256 zeros. A buffer of its own would cost ten times what this view of a shared one does, and queries make many. */
export function byteTable(): Uint8Array {
  if (slabUsed === slab.byteLength) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += 256;
  return new Uint8Array(slab, slabUsed - 256, 256);
}
