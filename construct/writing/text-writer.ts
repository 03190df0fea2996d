import type { ExtentRecord, SegmentRecord } from "../../ds-lib/container/format.js";
import type { SegmentPlan } from "./segment-plan.js";
import type { SegmentPool } from "./segment-pool.js";

/** Lays out the corpus text from front to back: new bytes go into new segments, old ones stay where they are. */
export class TextWriter {
  /** The segments that were kept, then the new ones. Complete after `finish`. */
  readonly segments: SegmentRecord[];
  private readonly layout: [segment: number, start: number, length: number][] = [];
  private readonly kept: number;
  /** Fresh pages are dear, so a buffer serves again once its segment is stored. */
  private readonly spare: Uint8Array[] = [];
  private buffer: Uint8Array | undefined;
  private filled = 0;
  private submitted = 0;

  constructor(
    kept: readonly SegmentRecord[],
    private readonly plan: SegmentPlan,
    private readonly pool: SegmentPool,
    private readonly onStored: (bytes: number) => void,
  ) {
    this.segments = [...kept];
    this.kept = kept.length;
  }

  get extents(): readonly ExtentRecord[] {
    return this.layout;
  }

  /** Continues the text with bytes that a segment already has. */
  reuse(segment: number, start: number, length: number): void {
    const last = this.layout.at(-1);
    if (last?.[0] === segment && last[1] + last[2] === start) last[2] += length;
    else this.layout.push([segment, start, length]);
  }

  /** Continues the text with a copy of `bytes`. Waits while every thread is busy, which bounds the memory. */
  async append(bytes: Uint8Array): Promise<void> {
    const { evenCount, evenBytes, maxBytes } = this.plan;
    for (let done = 0; done < bytes.length; ) {
      const capacity = this.submitted < evenCount ? evenBytes : maxBytes;
      const length = Math.min(bytes.length - done, capacity - this.filled);
      this.buffer ??= this.spare.pop() ?? new Uint8Array(new SharedArrayBuffer(maxBytes));
      // Unlike `set`, this copies to shared memory at full speed whatever the alignment.
      Buffer.from(this.buffer.buffer).fill(bytes.subarray(done, done + length), this.filled, this.filled + length);
      this.reuse(this.kept + this.submitted, this.filled, length);
      this.filled += length;
      done += length;
      if (this.filled === capacity) await this.submit();
    }
  }

  async finish(): Promise<void> {
    await this.submit();
    await this.pool.drain();
  }

  private async submit(): Promise<void> {
    const { buffer, filled } = this;
    if (buffer === undefined) return;
    const number = this.kept + this.submitted++;
    this.buffer = undefined;
    this.filled = 0;
    await this.pool.submit(buffer.subarray(0, filled), (record) => {
      this.segments[number] = record;
      this.spare.push(buffer);
      this.onStored(filled);
    });
  }
}
