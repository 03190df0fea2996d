import { Spans } from "./spans.js";

/** Spans without duplicates, in the order of their arrival: a list, and a hash table of places in it. */
export class SpanSet {
  readonly spans = new Spans(0);
  /** One more than a span's place in the list, or 0. At most half full. */
  private slots = new Int32Array(16);

  /** Adds `candidates`, and returns those that are new. */
  addAll({ anchors, lengths, count }: Spans): Spans {
    const { spans } = this;
    const before = spans.count;
    if (2 * (before + count) > this.slots.length) {
      this.slots = new Int32Array(2 ** Math.ceil(Math.log2(3 * (before + count))));
      for (let at = 0; at < before; at++) this.slots[this.slotOf(spans.anchors[at], spans.lengths[at])] = at + 1;
    }
    for (let at = 0; at < count; at++) {
      const slot = this.slotOf(anchors[at], lengths[at]);
      if (this.slots[slot] !== 0) continue;
      spans.push(anchors[at], lengths[at]);
      this.slots[slot] = spans.count;
    }
    return new Spans(spans.count - before).append(spans, before);
  }

  /** The slot that holds this span, or the free one where it belongs. */
  private slotOf(anchor: number, length: number): number {
    const { slots } = this;
    const { anchors, lengths } = this.spans;
    const mask = slots.length - 1;
    let slot = Math.imul(Math.imul(anchor | 0, 0x85ebca6b) + length, 0x9e3779b1) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && (anchors[slots[slot] - 1] !== anchor || lengths[slots[slot] - 1] !== length)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
